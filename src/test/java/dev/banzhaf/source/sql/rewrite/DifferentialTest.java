package dev.banzhaf.source.sql.rewrite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.answer.Update;
import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Settled;
import dev.banzhaf.source.sql.TestDatabase;
import dev.banzhaf.source.sql.rewrite.RandomQueries.Aggregated;
import java.math.BigInteger;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * Compares the lineage of random queries with what the database answers on every subset of the
 * rows. {@code -Dsql.seed}, and {@code -Dsql.sqlite} and {@code -Dsql.postgresql} for the number of
 * databases, make it search elsewhere, and for longer.
 */
class DifferentialTest {
  private static final long SEED = Long.getLong("sql.seed", 1);
  private static final Map<Dialect, Integer> DATABASES =
      Map.of(
          Dialect.SQLITE,
          Integer.getInteger("sql.sqlite", 10),
          Dialect.POSTGRESQL,
          Integer.getInteger("sql.postgresql", 4));
  private static final int QUERIES = 70;

  /** For each database: so many with aggregates, and so many with INTERSECT, LIMIT or freezing. */
  private static final int AGGREGATED = 24;

  private static final int WIDER = 12;
  private static final List<String> FORMS =
      List.of(
          "SELECT DISTINCT;SELECT \\*;CROSS JOIN;INNER JOIN;NATURAL JOIN;NATURAL INNER;USING;JOIN \\(\\w+ \\w+ JOIN|JOIN \\(\\w+ AS;UNION SELECT;UNION ALL;FROM \\(SELECT;WITH;IN \\(SELECT;\\) IN \\(SELECT;EXISTS;OR EXISTS;GROUP BY;HAVING;ORDER BY;\"[rt]\";(main|s\\d+)\\.[rt] ;(FROM|JOIN) v ;FROM s [^(]*JOIN s "
              .split(";"));
  private static final List<String> WIDER_FORMS =
      List.of(
          "count\\(\\*\\) AS the;sum\\(DISTINCT;count\\(DISTINCT;avg\\(;(min|max)\\((DISTINCT )?\\w+\\.x;FILTER;the_.* GROUP BY;the_.* HAVING;the_.* LIMIT;the_.* UNION ALL;the_.* UNION SELECT;the_.*SELECT DISTINCT;the_.* IN \\(SELECT;the_.*frozen;INTERSECT;^[^_]*frozen;\\) z ORDER BY"
              .split(";"));

  private static final List<String> CHANCES = List.of("0 1 0.1 0.25 0.6 0.95 NULL NULL".split(" "));

  private final Map<String, Double> chances = new HashMap<>();
  private final List<String> compared = new ArrayList<>();
  private final List<String> refusals = new ArrayList<>();
  private int withChances;

  @ParameterizedTest
  @EnumSource
  void valuesEqualThoseFromEverySubsetOfTheRows(Dialect dialect) throws SQLException {
    search(dialect, false);

    assertThat(refusals)
        .allMatch(
            why -> why.matches("(?s).*(correlated|outer query|parenthesized join|so large).*"))
        .hasSizeLessThan(compared.size() / 10);
    for (String form : Lists.concat(FORMS, WIDER_FORMS)) {
      assertThat(compared.stream().filter(Pattern.compile(form).asPredicate()).count())
          .as(form)
          .isPositive();
    }
  }

  @ParameterizedTest
  @EnumSource
  void mixedTypesAndCollationsAreRightOrRefused(Dialect dialect) throws SQLException {
    search(dialect, true);

    assertThat(refusals).isNotEmpty().hasSizeLessThan(compared.size());
  }

  private void search(Dialect dialect, boolean awkward) throws SQLException {
    for (long seed = SEED; seed < SEED + DATABASES.get(dialect); seed++) {
      Random random = new Random(seed * 7919);
      try (TestDatabase database = new TestDatabase(dialect)) {
        Subsets subsets = new Subsets(database);
        List<String> schema = fill(database, subsets, random, awkward);
        RandomQueries generator = view(database, random, awkward, schema);
        // The wrapper makes rows that are spelled differently be different answers.
        List<String> queries =
            Stream.generate(generator::query)
                .map(sql -> awkward && !sql.contains("*") ? "SELECT * FROM (" + sql + ") z" : sql)
                .limit(QUERIES)
                .toList();
        generator.widen();
        List<String> wider =
            Stream.generate(() -> chosen(generator.query(), awkward)).limit(WIDER).toList();
        List<Aggregated> aggregated =
            Stream.generate(generator::aggregated).limit(AGGREGATED).toList();
        for (String table : List.of("r", "s", "t")) {
          database.execute(
              schema.stream()
                  .filter(sql -> sql.startsWith("CREATE TABLE " + table))
                  .findFirst()
                  .orElseThrow()
                  .replace("TABLE ", "TABLE whole_"),
              "INSERT INTO whole_%1$s SELECT * FROM %1$s".formatted(table));
        }
        var truth = subsets.run(Lists.concat(queries, wider), true);
        for (String sql : Lists.concat(queries, wider)) {
          String context = "seed " + seed + ": " + sql + "\n" + schema + "\n" + subsets;
          database.freeze = sql.contains(RandomQueries.FROZEN);
          if (truth.containsKey(sql)) {
            compare(database, subsets, sql, Subsets.answers(truth.get(sql)), awkward, context);
          } else {
            assertThatThrownBy(() -> database.events(sql), "%s", context)
                .isInstanceOf(QueryException.class);
          }
        }
        truth = subsets.run(aggregated.stream().map(Aggregated::core).toList(), false);
        for (Aggregated query : aggregated) {
          String context = "seed " + seed + ": " + query.sql() + "\n" + schema + "\n" + subsets;
          database.freeze = query.sql().contains(RandomQueries.FROZEN);
          List<KeyedEvent> events =
              truth.containsKey(query.core()) ? events(database, query.sql(), context) : null;
          if (events != null) {
            new AggregateTruth(query, subsets, truth.get(query.core()), awkward)
                .compare(events, context);
            compareChances(database, subsets, query.sql(), events, context);
          }
        }
      }
    }
    assertThat(withChances).isPositive();
    System.out.printf(
        "%s, %s: %d queries with answers agree, %d of them with chances too; %d refused%n",
        dialect,
        awkward ? "mixed types" : "plain types",
        compared.size(),
        withChances,
        refusals.size());
  }

  /** Has the database choose the answers, and choose them all. */
  private static String chosen(String sql, boolean awkward) {
    return awkward || sql.length() % 2 == 0
        ? "SELECT * FROM (" + sql + ") z ORDER BY 1 LIMIT 100000"
        : sql;
  }

  /** Null if the query is refused. */
  private List<KeyedEvent> events(
      TestDatabase database, String sql, String context, String... exogenous) {
    try {
      List<KeyedEvent> events = database.events(sql, exogenous);
      compared.addAll(events.isEmpty() ? List.of() : List.of(sql));
      return events;
    } catch (QueryException e) {
      assertThat(e.getMessage()).as(context).contains("cannot explain").doesNotContain("run again");
      refusals.add(e.getMessage());
      return null;
    }
  }

  private List<String> fill(
      TestDatabase database, Subsets subsets, Random random, boolean awkward) {
    chances.clear();
    String numberTypes = "integer";
    String textTypes = "text";
    String numbers = "1;1;1;2;2;2;NULL";
    String texts = "'a';'a';'a';'b';'b';NULL";
    List<String> schema = new ArrayList<>();
    if (awkward && database.dialect == Dialect.SQLITE) {
      numberTypes = "integer;integer;real;numeric;blob;text";
      textTypes = "text;text collate nocase;text collate rtrim;blob";
      numbers = "1;1;1.0;'1';2;NULL";
      texts = "'a';'a';'A';'a ';'1';1;NULL";
    } else if (awkward) {
      numberTypes = "integer;bigint;numeric;numeric;numeric(4,1);float8";
      textTypes = "text;varchar(3);char(3);text collate caseless";
      numbers = "1;1;1.0;1.00;2;NULL";
      texts = "'a';'a';'A';'a ';'b';NULL";
      schema.add(
          "CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)");
    }
    for (String table : List.of("r a x", "s a b", "t b x")) {
      String[] names = table.split(" ");
      schema.add(
          "CREATE TABLE %1$s (%1$sid integer PRIMARY KEY, %2$s %3$s, %4$s %5$s, %1$sp numeric)"
              .formatted(
                  names[0],
                  names[1],
                  pick(random, numberTypes),
                  names[2],
                  pick(random, names[2].equals("x") ? textTypes : numberTypes)));
    }
    database.execute(schema.toArray(String[]::new));
    for (String table : List.of("r", "r", "s", "s", "t", "t", pick(random, "r;s;t"))) {
      String values =
          pick(random, numbers) + ", " + pick(random, table.equals("s") ? numbers : texts);
      int row = subsets.facts().size();
      String chance = CHANCES.get((subsets.toString().hashCode() + row) & 7);
      subsets.insert(table, values + ", " + chance);
      if (!chance.equals("NULL")) {
        chances.put(table + ":" + row, Double.valueOf(chance));
      }
    }
    return schema;
  }

  private static RandomQueries view(
      TestDatabase database, Random random, boolean awkward, List<String> schema) {
    while (true) {
      RandomQueries generator = new RandomQueries(random, database, awkward);
      String view = generator.view();
      try {
        database.execute(view, "SELECT * FROM v");
        schema.add(view);
        return generator;
      } catch (IllegalStateException invalid) {
        database.execute("DROP VIEW IF EXISTS v");
      }
    }
  }

  private void compare(
      TestDatabase database,
      Subsets subsets,
      String sql,
      Map<String, BitSet> truth,
      boolean awkward,
      String context) {
    boolean marks = sql.length() % 4 == 0;
    List<KeyedEvent> events =
        marks ? events(database, sql, context, "s") : events(database, sql, context);
    if (events == null) {
      return;
    }
    Map<String, BitSet> found = new HashMap<>();
    for (KeyedEvent keyed : events) {
      assertThat(found.put(keyed.answer(), subsets.models(keyed.event().clauses()))).isNull();
    }
    if (!marks) {
      compareChances(database, subsets, sql, events, context);
    }
    if (awkward) {
      assertThat(found.values()).as(context).containsExactlyInAnyOrderElementsOf(truth.values());
    } else {
      assertThat(found).as(context).isEqualTo(truth);
      for (KeyedEvent keyed : events) {
        compareValues(keyed, subsets, truth.get(keyed.answer()), marks, context);
      }
    }
  }

  /** Runs one query in five again, with the rows' chances. */
  private void compareChances(
      TestDatabase database, Subsets subsets, String sql, List<KeyedEvent> events, String context) {
    if (sql.length() % 5 == 0 && !events.isEmpty()) {
      database.chances = List.of("r=rp", "s=sp", "t=tp");
      new ChanceTruth(subsets, chances).compare(events, database.events(sql), context);
      database.chances = List.of();
      withChances++;
    }
  }

  private static void compareValues(
      KeyedEvent keyed, Subsets subsets, BitSet models, boolean marks, String context) {
    Update update = Settled.exactly(keyed);
    List<String> always = subsets.facts().stream().filter(f -> marks && f.startsWith("s")).toList();
    List<String> counted = subsets.facts().stream().filter(f -> !always.contains(f)).toList();
    Map<String, BigInteger> expected = new HashMap<>();
    Map<String, BigInteger> found = new HashMap<>();
    for (String fact : counted) {
      expected.put(fact, subsets.value(models, fact, subsets.mask(always)));
      found.put(fact, BigInteger.ZERO);
    }
    // Each row outside the lineage doubles the number of subsets.
    int outside = counted.size() - update.factCount();
    update.facts().forEach(f -> found.put(f.fact(), new BigInteger(f.value()).shiftLeft(outside)));
    assertThat(found).as(context).isEqualTo(expected);
  }

  private static String pick(Random random, String choices) {
    String[] all = choices.split(";");
    return all[random.nextInt(all.length)];
  }
}
