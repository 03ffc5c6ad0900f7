package dev.banzhaf.source.sql.algebra;

import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.lineage.QueryAnswers;
import java.sql.SQLException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DichotomyTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SELECT 1 FROM r NATURAL JOIN s                                    | is hierarchical
          SELECT 1 FROM r NATURAL JOIN s NATURAL JOIN u                     | is hierarchical
          SELECT 1 FROM r, s, t WHERE r.x = s.x AND s.y = t.y               | (r.x = s.x) and (s.y = t.y)
          SELECT r.x FROM r NATURAL JOIN s NATURAL JOIN t                   | is hierarchical
          SELECT 1 FROM r NATURAL JOIN s NATURAL JOIN t WHERE t.y = 3       | is hierarchical
          SELECT 1 FROM r NATURAL JOIN s NATURAL JOIN t WHERE t.y > 3       | is not hierarchical
          SELECT z FROM u NATURAL JOIN s NATURAL JOIN t                     | (s.x = u.x) and (s.y = t.y)
          SELECT 1 FROM r WHERE x IN (SELECT x FROM s WHERE y IN (SELECT y FROM t)) | is not hierarchical
          SELECT 1 FROM (SELECT y AS n FROM r JOIN s USING (x)) JOIN t ON n = y | is not hierarchical
          SELECT 1 FROM r JOIN s USING (x) WHERE r.x < s.y                  | is hierarchical
          SELECT 1 FROM r, t WHERE r.x < t.y                                | says nothing about this query, which has a condition
          SELECT r.x + t.y FROM r, t                                        | says nothing about this query, which has a condition
          SELECT 1 FROM r, s WHERE r.x = s.x OR r.x = s.y                   | says nothing about this query, which has a condition
          SELECT 1 FROM r WHERE x IN (SELECT x FROM r)                      | says nothing about this query, which has a self-join of r
          SELECT x FROM r UNION SELECT y FROM t                             | says nothing about this query, which has a union
          SELECT 1 FROM r WHERE x = 1 OR EXISTS (SELECT 1 FROM t)           | says nothing about this query, which has a union
          """)
  void saysWhatThePaperProves(String sql, String verdict) throws SQLException {
    try (TestDatabase database =
            new TestDatabase(
                Dialect.SQLITE,
                "CREATE TABLE r (x int PRIMARY KEY)",
                "CREATE TABLE s (x int, y int, PRIMARY KEY (x, y))",
                "CREATE TABLE t (y int PRIMARY KEY)",
                "CREATE TABLE u (x int, z int, PRIMARY KEY (x, z))");
        QueryAnswers answers = database.lineageQuery(sql).open()) {
      assertThat(answers.notes()).singleElement().asString().contains(verdict);
    }
  }
}
