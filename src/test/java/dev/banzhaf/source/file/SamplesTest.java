package dev.banzhaf.source.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.Needs;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.engine.Effort;
import dev.banzhaf.engine.Goal;
import dev.banzhaf.engine.IncrementalSolver;
import dev.banzhaf.engine.Policy;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVRecord;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real exports, against the values that ProvSQL itself computed. */
class SamplesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "offers-aligned.txt", "offers-boolexpr.csv", "offers-copy.tsv", "offers-expanded.txt",
        "offers-formula.csv", "offers-how.csv", "offers-unaligned.txt", "offers-why.csv",
        "union-boolexpr.csv", "union-formula.csv", "union-how.csv", "union-why.csv"
      })
  void givesProvSqlsOwnValues(String file) throws Exception {
    String name = file.substring(0, file.indexOf('.'));
    List<String> expected = new ArrayList<>();
    try (Reader csv = Files.newBufferedReader(Needs.shared("samples/expected.csv"))) {
      for (CSVRecord row : CSVFormat.DEFAULT.builder().setHeader().get().parse(csv)) {
        if (name.startsWith(row.get("query"))) {
          String kind = row.get("kind").isEmpty() ? "" : "/" + row.get("kind").replace("/", "%2F");
          expected.add(
              name + "/" + row.get("city") + kind + " " + row.get("fact") + " " + row.get("value"));
        }
      }
    }

    List<String> values = new ArrayList<>();
    for (KeyedEvent keyed :
        Reading.ofPath(Needs.shared("samples/" + file), ReadOptions.DEFAULT).events()) {
      IncrementalSolver tree = new IncrementalSolver();
      tree.lineage().replace(keyed.event().clauses(), List.of(), Map.of());
      tree.refine(new Policy(Goal.EXACT, 10, 0), Effort.DEFAULT)
          .facts()
          .forEach(fact -> values.add(keyed.answer() + " " + fact.fact() + " " + fact.value()));
    }

    assertThat(values).isNotEmpty().containsExactlyInAnyOrderElementsOf(expected);
  }

  @ParameterizedTest
  @CsvSource({"except-boolexpr.csv,¬", "except-formula.csv,⊖"})
  void refusesNegationAndNamesTheRow(String file, String sign) {
    Path path = Needs.shared("samples/" + file);

    assertThatThrownBy(() -> Reading.ofPath(path, ReadOptions.DEFAULT))
        .hasMessageContainingAll(file + ", line 3", "São Paulo", "negation (" + sign + ")");
  }
}
