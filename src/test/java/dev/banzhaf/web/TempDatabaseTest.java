package dev.banzhaf.web;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class TempDatabaseTest {
  @Test
  void aChangeThatFillsTheDiskIsUndoneAndTheNextOneWorks() {
    try (TempDatabase db =
        new TempDatabase("PRAGMA max_page_count = 20; CREATE TABLE t (size INT, b)")) {
      db.change(() -> insert(db, 1));
      Runnable tooMuch =
          () -> {
            insert(db, 2);
            insert(db, 1_000_000);
          };
      assertThatThrownBy(() -> db.change(tooMuch)).hasMessageContaining("disk is full");
      db.change(() -> insert(db, 3));

      assertThat(db.list("SELECT size FROM t", row -> row.getInt(1))).containsExactly(1, 3);
    }
  }

  private static void insert(TempDatabase db, int size) {
    db.execute("INSERT INTO t VALUES (?, ?)", size, new byte[size]);
  }
}
