package dev.banzhaf.source.sql.database;

import static dev.banzhaf.source.sql.QueryException.refused;
import static dev.banzhaf.source.sql.database.PostgresFunctions.FIRST_USER_OID;

import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.database.ReadTransaction.Row;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.postgresql.util.PSQLWarning;

/**
 * Finds the functions behind operators and casts, and has them judged. A query does not name these:
 * the database picks them by the types, and applies some casts unasked. For a query it can tell
 * which it has picked. For a function's text it cannot, so there all count that go by a name in it.
 *
 * @param judge refuses any of an array of functions' OIDs that could read a row
 */
record PostgresOperators(ReadTransaction transaction, Consumer<String> judge) {
  /**
   * Those whose function needs judging: a user's, unless it is in C, or is IMMUTABLE in a language
   * that is not read here. A parse tree knows an operator by its own OID, and a cast by its
   * function's.
   */
  private static final String MADE =
      """
      SELECT DISTINCT construct, code FROM (
        SELECT 'the user-defined operator ' || oprname, CAST(oprcode AS oid), oid, oprname, CAST(NULL AS oid),
          CAST(NULL AS oid) FROM pg_catalog.pg_operator
        UNION ALL SELECT 'a user-defined cast', castfunc, castfunc, NULL, castsource, casttarget
        FROM pg_catalog.pg_cast) made(construct, code, id, symbol, source, target)
      JOIN pg_catalog.pg_proc p ON p.oid = code JOIN pg_catalog.pg_language l ON l.oid = p.prolang
      WHERE code >= %d AND lanname NOT IN ('c', 'internal')
        AND (provolatile <> 'i' OR lanname IN ('sql', 'plpgsql')) AND (%s)
      ORDER BY construct DESC, code
      """;

  /** Where a parse tree names functions, operators and types by their OIDs. */
  private static final Pattern OIDS =
      Pattern.compile(":(?:funcid|opnos?|eqop|sortop|\\w*type(?:id)?)\\s+(?:\\(o)?([\\d\\s]+)");

  void requireAll() {
    require("true");
  }

  /** A cast goes by the name of either type, or of the user's if only one is a user's. */
  void requireNamedIn(FunctionText text, boolean anySchema) {
    // OPERATOR(schema.=) reaches past the search path.
    boolean anywhere = anySchema || text.names().contains("operator");
    String named =
        """
        symbol = ANY (CAST(? AS name[])) AND (%s OR pg_operator_is_visible(id))
        OR EXISTS (SELECT 1 FROM pg_catalog.pg_type t WHERE t.oid IN (source, target)
          AND (t.oid >= %2$d OR greatest(source, target) < %2$d) AND typname = ANY (CAST(? AS name[])))
        """;
    require(
        named.formatted(anywhere, FIRST_USER_OID), array(text.operators()), array(text.names()));
  }

  /** PostgreSQL shows how it has resolved a query only in a message, which goes to its log too. */
  void requireChosenFor(String query, boolean impliedCasts) {
    String show =
        "SELECT set_config('debug_print_rewritten', ?, true), set_config('debug_pretty_print', 'off', true),"
            + " set_config('client_min_messages', 'log', true)";
    transaction.rows(show, "on");
    String tree = transaction.describe(query, PostgresOperators::messages);
    transaction.rows(show, "off");
    if (!tree.contains("{QUERY")) {
      throw refused(
          "the query",
          "an operator or cast could read rows, and the server does not say if it is used");
    }
    requireAmong(oidsIn(tree), impliedCasts);
  }

  private static String messages(ResultSet results) throws SQLException {
    StringBuilder all = new StringBuilder();
    SQLWarning said = results.getStatement().getWarnings();
    for (; said != null; said = said.getNextWarning()) {
      if (said instanceof PSQLWarning warning && warning.getServerErrorMessage() != null) {
        all.append(warning.getServerErrorMessage().getDetail());
      }
    }
    return all.toString();
  }

  /** The OIDs of a parse tree's functions, operators and types, as an array. */
  static String oidsIn(String tree) {
    Stream<String> lists = OIDS.matcher(tree).results().map(found -> found.group(1).strip());
    return array(lists.flatMap(list -> Stream.of(list.split("\\s+"))).distinct().toList());
  }

  /**
   * Comparing arrays or rows compares their members too, by an operator class that no tree shows.
   * Nor does it show the casts to json that the JSON functions apply.
   *
   * @param impliedCasts whether a function's text could cast any value that it can come by: of a
   *     built-in type, or of one that the tree or any column has, alone or in an array or a domain
   */
  void requireAmong(String oids, boolean impliedCasts) {
    String chosen =
        """
        id = ANY (CAST(? AS oid[]))
        OR (%s OR target = CAST('json' AS regtype)
            AND CAST(CAST('{json,jsonb}' AS regtype[]) AS oid[]) OPERATOR(pg_catalog.&&) CAST(? AS oid[]))
          AND (source < %d OR EXISTS (
            SELECT 1 FROM pg_catalog.pg_type t WHERE source IN (t.oid, typelem, typbasetype)
              AND (t.oid = ANY (CAST(? AS oid[])) OR typbasetype = source
                OR t.oid IN (SELECT atttypid FROM pg_catalog.pg_attribute))))
        OR id IN (SELECT amopopr FROM pg_catalog.pg_amop) AND EXISTS (
          SELECT 1 FROM pg_catalog.pg_operator o JOIN pg_catalog.pg_type t ON t.oid = oprright
          WHERE o.oid = ANY (CAST(? AS oid[])) AND typtype = 'p' AND oprresult = CAST('bool' AS regtype)
            AND symbol IN (oprname, '='))
        """;
    require(chosen.formatted(impliedCasts, FIRST_USER_OID), oids, oids, oids, oids);
  }

  private void require(String filter, String... parameters) {
    for (Row made : transaction.rows(MADE.formatted(FIRST_USER_OID, filter), parameters)) {
      Refusals.within(made.text(0), () -> judge.accept(array(List.of(made.text(1)))));
    }
  }

  private static String array(List<String> names) {
    List<String> quoted =
        names.stream().map(name -> '"' + name.replaceAll("[\\\\\"]", "\\\\$0") + '"').toList();
    return "{" + String.join(",", quoted) + "}";
  }
}
