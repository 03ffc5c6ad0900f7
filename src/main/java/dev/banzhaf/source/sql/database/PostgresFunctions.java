package dev.banzhaf.source.sql.database;

import static dev.banzhaf.source.sql.QueryException.refused;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.Lists;
import dev.banzhaf.source.sql.QueryException;
import dev.banzhaf.source.sql.Refusals;
import dev.banzhaf.source.sql.database.ReadTransaction.Row;
import dev.banzhaf.source.sql.syntax.Token;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Refuses the functions whose value may depend on rows that the query does not name. PostgreSQL
 * does not check what a function declares, so one in SQL or PL/pgSQL is judged by its text, and by
 * all that it calls. Every overload must pass, since only the database knows which one it will
 * pick.
 */
final class PostgresFunctions {
  /** Looks like a call, but is part of the grammar. */
  private static final Set<String> SYNTAX =
      Set.of("coalesce", "nullif", "greatest", "least", "trim", "row");

  /** Built-in functions that are not IMMUTABLE only because they read settings, types or clocks. */
  private static final Set<String> STABLE =
      Set.of(
          """
          age array_to_json array_to_string concat concat_ws convert convert_from convert_to
          current_database current_schema current_setting date date_add date_part date_subtract
          date_trunc enum_first enum_last enum_range extract format generate_series json_agg
          json_build_array json_build_object json_object_agg json_populate_record json_to_tsvector
          jsonb_agg jsonb_build_array jsonb_build_object jsonb_object_agg jsonb_path_exists_tz
          jsonb_path_match_tz jsonb_path_query_array_tz jsonb_path_query_first_tz
          jsonb_populate_record jsonb_to_tsvector length make_timestamptz money now numeric overlaps
          pg_typeof phraseto_tsquery plainto_tsquery quote_literal quote_nullable row_to_json text
          time timestamp timestamptz timetz timezone to_char to_date to_json to_jsonb to_number
          to_timestamp to_tsquery to_tsvector transaction_timestamp ts_headline version
          websearch_to_tsquery xml xml_is_well_formed
          """
              .strip()
              .split("\\s+"));

  /** Extensions whose STABLE functions read only settings and dictionaries. */
  private static final Set<String> HARMLESS_LIBRARIES =
      Set.of("$libdir/unaccent", "$libdir/pg_trgm", "unaccent", "pg_trgm");

  /** Objects from this OID up were made after the cluster was. */
  static final long FIRST_USER_OID = 16_384;

  private static final String FUNCTIONS =
      """
      SELECT p.oid, p.proname, p.prokind = 'f', p.proretset, p.provolatile, l.lanname, p.probin,
        p.pronargs - p.pronargdefaults, p.pronargs, p.provariadic <> 0
      FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
      JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
      WHERE
      """;

  private final ReadTransaction transaction;
  private final PostgresOperators operators;

  /** What has passed, or is being judged, so that nothing is judged twice. */
  private final Set<List<String>> asked = new HashSet<>();

  private final Map<List<String>, List<Routine>> overloadsByName = new HashMap<>();

  /**
   * Set inside a function with its own search path or role, where a name could be in any schema.
   */
  private boolean anySchema;

  /** Whether a function was judged by its text, which does not show the casts that it implies. */
  private boolean judgedByText;

  /**
   * A row of {@link #FUNCTIONS}.
   *
   * @param plain whether it is no aggregate, window function or procedure
   */
  private record Routine(String oid, String name, boolean plain, boolean returnsSet, Row row) {
    boolean isBuiltIn() {
      return Long.parseLong(oid) < FIRST_USER_OID;
    }

    boolean isImmutable() {
      return row.text(4).equals("i");
    }

    boolean isVolatile() {
      return row.text(4).equals("v");
    }

    boolean isIn(String... languages) {
      return List.of(languages).contains(row.text(5));
    }

    boolean isHarmless() {
      return HARMLESS_LIBRARIES.contains(row.text(6));
    }

    boolean takes(int arguments) {
      return arguments >= row.number(7) && (arguments <= row.number(8) || row.flag(9));
    }
  }

  PostgresFunctions(ReadTransaction transaction) {
    this.transaction = transaction;
    this.operators = new PostgresOperators(transaction, this::requireEach);
  }

  /** A call in the query itself, where it must also give one value for one row. */
  void requireCall(List<Token> path, int arguments) {
    int last = path.size() - 1;
    String name = path.get(last).name(Dialect.POSTGRESQL);
    String schema = last == 0 ? "" : path.get(last - 1).name(Dialect.POSTGRESQL);
    if ((last == 0 && SYNTAX.contains(path.get(0).keyword()))
        || !isNew("call", schema, name, Integer.toString(arguments))) {
      return;
    } else if (path.get(0).is("grouping")) {
      throw Refusals.aggregate("GROUPING()");
    }
    List<Routine> overloads = named(schema, name, false);
    if (overloads.isEmpty()) {
      throw QueryException.unclear("there is no function " + name + "()");
    }
    for (Routine function : overloads) {
      if (!function.plain()) {
        throw Refusals.aggregate(name + "()");
      } else if (function.isBuiltIn() || function.takes(arguments)) {
        if (function.returnsSet()) {
          throw Refusals.tableFunction(name);
        }
        require(function);
      }
    }
  }

  /** A function that is not volatile has one value throughout a statement, whatever it reads. */
  void requireSteady(String name) {
    named("", name, false).stream().filter(Routine::isVolatile).forEach(this::require);
  }

  boolean isAggregate(String name) {
    return named("", name, false).stream().anyMatch(function -> !function.plain());
  }

  /**
   * Checks the operators and casts of these queries. Only the database knows which ones it picks,
   * so it is asked, unless all that it has would pass.
   */
  void requireOperatorsAndCasts(List<String> queries) {
    try {
      // A judge of its own, since what fails there would count as asked here.
      new PostgresFunctions(transaction).operators.requireAll();
    } catch (QueryException e) {
      if (e.isUnavailable()) {
        throw e;
      }
      queries.forEach(query -> operators.requireChosenFor(query, judgedByText));
    }
  }

  /**
   * A CHECK that fails ends the query, unless a function catches the error and makes a value of it.
   * A domain need not be named to be checked, so all count.
   */
  private void requireDomainChecks() {
    String checks =
        "SELECT CAST(contypid AS regtype), conbin FROM pg_catalog.pg_constraint"
            + " WHERE contypid >= %d AND contype = 'c'";
    for (Row check : transaction.rows(checks.formatted(FIRST_USER_OID))) {
      String oids = PostgresOperators.oidsIn(check.text(1));
      Refusals.within(
          "EXCEPTION, which could catch a failed CHECK of the domain " + check.text(0),
          () -> {
            operators.requireAmong(oids, true);
            requireEach(oids);
          });
    }
  }

  private void requireEach(String oids) {
    find("p.oid = ANY (CAST(? AS oid[]))", oids).forEach(this::require);
  }

  private void require(Routine function) {
    String name = function.name();
    if (!isNew("function", function.oid())) {
      return; // it has passed, or it is calling itself
    } else if (function.isBuiltIn()) {
      if (function.isVolatile()) {
        throw Refusals.volatileFunction(name);
      } else if (!function.isImmutable() && !STABLE.contains(name)) {
        throw refused("the function " + name + "()", "it is not known to read its arguments only");
      }
      return;
    }
    String construct = "the user-defined function " + name + "()";
    if (function.plain() && function.isIn("sql", "plpgsql")) {
      Refusals.within(construct, () -> requireText(function));
    } else if (!function.plain() || !function.isIn("c", "internal")) {
      throw refused(construct, "it could read rows that the query does not name");
    } else if (function.isVolatile()) {
      throw Refusals.volatileFunction(name);
    } else if (!function.isImmutable() && !function.isHarmless()) {
      throw refused(construct, "it is not IMMUTABLE, and could read rows");
    }
  }

  private void requireText(Routine function) {
    String sql =
        """
        SELECT prosrc, pg_get_functiondef(oid),
          concat(pg_get_function_arguments(oid), '; ', pg_get_function_result(oid), ';'),
          prosecdef OR CAST(proconfig AS text) ~* 'search_path|role|session_authorization'
        FROM pg_catalog.pg_proc WHERE oid = CAST(? AS oid)
        """;
    Row text = transaction.rows(sql, function.oid()).get(0);
    FunctionText body =
        FunctionText.of(text.text(0), text.text(1), text.text(2), function.isIn("plpgsql"));
    boolean before = anySchema;
    anySchema |= text.flag(3);
    judgedByText = true;
    String tables =
        """
        SELECT relname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
        WHERE relname = CAST(? AS name) AND relkind NOT IN ('i', 'I', 'c')
          AND (nspname = CAST(? AS name) OR ? = '' AND (%s OR pg_table_is_visible(c.oid)))
        """;
    for (FunctionText.Name name : body.possibleTables()) {
      for (Row table :
          transaction.rows(
              tables.formatted(anySchema), name.name(), name.schema(), name.schema())) {
        throw QueryException.invalid(
            "it reads " + table.text(0) + ", whose rows would get no credit");
      }
    }
    for (FunctionText.Name call : body.calls()) {
      if (isNew("name", call.schema(), call.name())) {
        named(call.schema(), call.name(), anySchema).forEach(this::require);
      }
    }
    operators.requireNamedIn(body, anySchema);
    if (body.catchesErrors() && isNew("domains")) {
      requireDomainChecks();
    }
    anySchema = before;
  }

  /** The overloads of a name. The schema is empty if none is written. */
  private List<Routine> named(String schema, String name, boolean anywhere) {
    String reach = anywhere ? "true" : "n.nspname = ANY (current_schemas(true))";
    String filter =
        "p.proname = CAST(? AS name) AND (n.nspname = CAST(? AS name) OR ? = '' AND %s)";
    return overloadsByName.computeIfAbsent(
        List.of(schema, name, reach), key -> find(filter.formatted(reach), name, schema, schema));
  }

  private List<Routine> find(String filter, String... parameters) {
    return transaction.rows(FUNCTIONS + filter, parameters).stream()
        .map(row -> new Routine(row.text(0), row.text(1), row.flag(2), row.flag(3), row))
        .toList();
  }

  private boolean isNew(String... question) {
    return asked.add(Lists.concat(List.of(question), List.of(Boolean.toString(anySchema))));
  }
}
