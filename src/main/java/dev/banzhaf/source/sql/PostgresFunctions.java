package dev.banzhaf.source.sql;

import static dev.banzhaf.source.sql.QueryException.refused;

import dev.banzhaf.source.sql.Session.Row;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Refuses the functions, operators and casts whose value may depend on rows that the query does not
 * name. PostgreSQL does not check what a function declares, so one in SQL or PL/pgSQL is judged by
 * its text, and by all that it calls. Every overload must pass, since only the database knows which
 * one it will pick.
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
  private static final long FIRST_USER_OID = 16_384;

  private static final String FUNCTIONS =
      """
      SELECT p.oid, p.proname, p.prokind, p.proretset, p.provolatile, l.lanname, p.probin,
        p.pronargs - p.pronargdefaults, p.pronargs, p.provariadic <> 0
      FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = p.prolang
      JOIN pg_catalog.pg_namespace n ON n.oid = p.pronamespace
      WHERE
      """;

  /** Where a parse tree names functions and operators by their OIDs. */
  private static final Pattern CHOICE =
      Pattern.compile(":(?:funcid|opnos?|eqop|sortop|\\w*type(?:id)?)\\s+(?:\\(o)?([\\d\\s]+)");

  private static final String CAST = "::";

  private final Session session;
  private final Set<List<String>> asked = new HashSet<>();

  /** The operators, and {@link #CAST}, that need a closer look. Most databases have none. */
  private final Set<String> redefined = new HashSet<>();

  /**
   * Set inside a function with its own search path or role, where a name could be in any schema.
   */
  private boolean anySchema;

  /** Whether a function was judged by its text, which does not show the casts that it implies. */
  private boolean judgedByText;

  /** A row of {@link #FUNCTIONS}. */
  private record Routine(Row row) {
    String oid() {
      return row.text(0);
    }

    String name() {
      return row.text(1);
    }

    boolean isBuiltIn() {
      return Long.parseLong(oid()) < FIRST_USER_OID;
    }

    boolean isPlain() {
      return row.text(2).equals("f");
    }

    boolean returnsSet() {
      return row.flag(3);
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

    String library() {
      return row.text(6);
    }

    boolean takes(int arguments) {
      return arguments >= row.number(7) && (arguments <= row.number(8) || row.flag(9));
    }
  }

  PostgresFunctions(Session session) {
    this.session = session;
    String sql =
        """
        SELECT name FROM (
          SELECT oprname, oprcode FROM pg_catalog.pg_operator
          UNION ALL SELECT '%s', castfunc FROM pg_catalog.pg_cast) made(name, code)
        JOIN pg_catalog.pg_proc p ON p.oid = code JOIN pg_catalog.pg_language l ON l.oid = p.prolang
        WHERE p.oid >= %d AND l.lanname NOT IN ('c', 'internal')
        """;
    session.rows(sql.formatted(CAST, FIRST_USER_OID)).forEach(row -> redefined.add(row.text(0)));
  }

  /** A call in the query itself, where it must also give one value for one row. */
  void requireCall(List<Token> path, int arguments) {
    int last = path.size() - 1;
    String name = Dialect.POSTGRESQL.name(path.get(last));
    String schema = last == 0 ? "" : Dialect.POSTGRESQL.name(path.get(last - 1));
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
      if (!function.isPlain()) {
        throw Refusals.aggregate(name + "()");
      } else if (function.isBuiltIn() || function.takes(arguments)) {
        if (function.returnsSet()) {
          throw Refusals.tableFunction(name);
        }
        require(function);
      }
    }
  }

  /**
   * Checks the operators and casts of these queries. Only the database knows which ones it picks,
   * so it is asked, unless all that it has would pass.
   */
  void requireOperatorsAndCasts(List<String> queries) {
    if (redefined.isEmpty() || new PostgresFunctions(session).allOperatorsAndCastsPass()) {
      return;
    }
    queries.forEach(query -> requireChosen(choices(session.parseTree(query))));
  }

  private boolean allOperatorsAndCastsPass() {
    try {
      for (String name : redefined) {
        if (name.equals(CAST)) {
          requireBehind(
              "", "SELECT castfunc FROM pg_catalog.pg_cast WHERE oid > CAST(? AS oid)", "0");
        } else {
          requireOperator(name, true);
        }
      }
      return true;
    } catch (QueryException e) {
      if (e.isUnavailable()) {
        throw e;
      }
      return false;
    }
  }

  /** The OIDs of a parse tree's functions and operators, as an array. */
  private static String choices(String tree) {
    return array(
        CHOICE
            .matcher(tree)
            .results()
            .flatMap(found -> Stream.of(found.group(1).strip().split("\\s+")))
            .distinct()
            .toList());
  }

  /** Comparing arrays or rows compares their members too, by operators that no tree shows. */
  private void requireChosen(String oids) {
    String operators =
        """
        SELECT DISTINCT o.oprname, CAST(o.oprcode AS oid) FROM pg_catalog.pg_operator chosen
        JOIN pg_catalog.pg_type t ON t.oid = chosen.oprright
        JOIN pg_catalog.pg_operator o ON o.oid = chosen.oid
          OR t.typtype = 'p' AND o.oprname IN (chosen.oprname, '=') AND chosen.oprresult = 'bool'::regtype
            AND o.oid IN (SELECT amopopr FROM pg_catalog.pg_amop)
        WHERE chosen.oid = ANY (CAST(? AS oid[])) AND o.oid >= %d
        """;
    for (Row operator : session.rows(operators.formatted(FIRST_USER_OID), oids)) {
      requireBehind(
          "the user-defined operator " + operator.text(0), "CAST(? AS oid)", operator.text(1));
    }
    requireBehind(
        "a user-defined cast",
        "SELECT castfunc FROM pg_catalog.pg_cast WHERE ARRAY[castfunc, %s] && CAST(? AS oid[])"
            .formatted(judgedByText ? "castsource" : "castfunc"),
        oids);
  }

  /**
   * A CHECK that fails ends the query, unless a function catches the error and makes a value of it.
   * A domain need not be named to be checked, so all count.
   */
  private void requireDomainChecks() {
    String checks =
        "SELECT CAST(contypid AS regtype), conbin FROM pg_catalog.pg_constraint"
            + " WHERE contypid >= %d AND contype = 'c'";
    for (Row check : session.rows(checks.formatted(FIRST_USER_OID))) {
      String oids = choices(check.text(1));
      within(
          "EXCEPTION, which could catch a failed CHECK of the domain " + check.text(0),
          () -> {
            requireChosen(oids);
            find("p.oid = ANY (CAST(? AS oid[]))", oids).forEach(this::require);
          });
    }
  }

  private void requireOperator(String symbol, boolean anywhere) {
    String reach = anywhere ? "true" : "pg_operator_is_visible(oid)";
    String name = symbol.equals("!=") ? "<>" : symbol;
    if (redefined.contains(name) && isNew("operator", name, reach)) {
      requireBehind(
          "the user-defined operator " + symbol,
          "SELECT oprcode FROM pg_catalog.pg_operator WHERE oprname = CAST(? AS name) AND " + reach,
          name);
    }
  }

  /** Checks the functions that implement an operator or a cast, which a query lists by OID. */
  private void requireBehind(String construct, String oids, String parameter) {
    String filter = "p.oid >= %d AND p.oid IN (%s)".formatted(FIRST_USER_OID, oids);
    for (Routine function : find(filter, parameter)) {
      boolean trusted =
          function.isIn("c", "internal")
              || (function.isImmutable() && !function.isIn("sql", "plpgsql"));
      if (!trusted) {
        within(construct, () -> require(function));
      }
    }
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
    if (function.isPlain() && function.isIn("sql", "plpgsql")) {
      within(construct, () -> requireText(function));
    } else if (!function.isPlain() || !function.isIn("c", "internal")) {
      throw refused(construct, "it could read rows that the query does not name");
    } else if (function.isVolatile()) {
      throw Refusals.volatileFunction(name);
    } else if (!function.isImmutable() && !HARMLESS_LIBRARIES.contains(function.library())) {
      throw refused(construct, "it is not IMMUTABLE, and could read rows");
    }
  }

  private void requireText(Routine function) {
    Row text =
        session
            .rows(
                """
                SELECT prosrc, pg_get_functiondef(oid), pg_get_function_arguments(oid),
                  pg_get_function_result(oid),
                  prosecdef OR CAST(proconfig AS text) ~* 'search_path|role|session_authorization'
                FROM pg_catalog.pg_proc WHERE oid = CAST(? AS oid)
                """,
                function.oid())
            .get(0);
    FunctionText body =
        FunctionText.of(
            text.text(0), text.text(1), text.text(2), text.text(3), function.isIn("plpgsql"));
    boolean before = anySchema;
    anySchema |= text.flag(4);
    judgedByText = true;
    String tables =
        """
        SELECT relname FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
        WHERE relname = CAST(? AS name) AND relkind NOT IN ('i', 'I', 'c')
          AND (nspname = CAST(? AS name) OR ? = '' AND (%s OR pg_table_is_visible(c.oid)))
        """;
    for (FunctionText.Name name : body.possibleTables()) {
      for (Row table :
          session.rows(tables.formatted(anySchema), name.name(), name.schema(), name.schema())) {
        throw QueryException.invalid(
            "it reads " + table.text(0) + ", whose rows would get no credit");
      }
    }
    for (FunctionText.Name call : body.calls()) {
      if (isNew("name", call.schema(), call.name())) {
        named(call.schema(), call.name(), anySchema).forEach(this::require);
      }
    }
    // OPERATOR(schema.=) reaches past the search path.
    body.operators()
        .forEach(symbol -> requireOperator(symbol, anySchema || body.names().contains("operator")));
    requireCasts(body.names());
    if (body.catchesErrors() && isNew("domains")) {
      requireDomainChecks();
    }
    anySchema = before;
  }

  /** Checks the casts from or to the types of these names. One with a user's type goes by that. */
  private void requireCasts(List<String> names) {
    if (!redefined.contains(CAST) || !isNew("casts", array(names))) {
      return;
    }
    requireBehind(
        "a user-defined cast",
        """
        SELECT castfunc FROM pg_catalog.pg_cast c WHERE EXISTS (SELECT 1 FROM pg_catalog.pg_type t WHERE t.oid IN (castsource, casttarget)
          AND (t.oid >= %1$d OR greatest(castsource, casttarget) < %1$d)
          AND t.typname = ANY (CAST(? AS name[])))
        """
            .formatted(FIRST_USER_OID),
        array(names));
  }

  private static void within(String construct, Runnable check) {
    try {
      check.run();
    } catch (QueryException e) {
      throw e.isUnavailable()
          ? e
          : refused(
              construct, String.valueOf(e.getMessage()).replaceFirst("^cannot explain", "it uses"));
    }
  }

  private static String array(List<String> names) {
    List<String> quoted =
        names.stream().map(name -> '"' + name.replaceAll("[\\\\\"]", "\\\\$0") + '"').toList();
    return "{" + String.join(",", quoted) + "}";
  }

  /** The overloads of a name. The schema is empty if none is written. */
  private List<Routine> named(String schema, String name, boolean anywhere) {
    String reach = anywhere ? "true" : "n.nspname = ANY (current_schemas(true))";
    String filter =
        "p.proname = CAST(? AS name) AND (n.nspname = CAST(? AS name) OR ? = '' AND %s)";
    return find(filter.formatted(reach), name, schema, schema);
  }

  private List<Routine> find(String filter, String first, String... more) {
    return session.rows(FUNCTIONS + filter, first, more).stream().map(Routine::new).toList();
  }

  private boolean isNew(String... question) {
    return asked.add(Block.concat(List.of(question), List.of(Boolean.toString(anySchema))));
  }
}
