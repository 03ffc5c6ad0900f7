package dev.banzhaf.engine.compile;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RowSetTest {
  @Test
  void rowsWithOneHashAreToldApartByTheirAtoms() {
    RowSet rows = new RowSet(1, 4);
    assertThat(rows.intern(new int[] {0, 1}, 7)).isEqualTo(0);
    assertThat(rows.intern(new int[] {0, 2}, 7)).isEqualTo(1);
    assertThat(rows.intern(new int[] {3}, 8)).isEqualTo(2);
    assertThat(rows.intern(new int[] {2, 0}, 7)).isEqualTo(1);
    assertThat(rows.contains(new int[] {3}, 8)).isTrue();
    assertThat(rows.contains(new int[] {0}, 7)).isFalse();
  }
}
