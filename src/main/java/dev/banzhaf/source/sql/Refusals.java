package dev.banzhaf.source.sql;

import static dev.banzhaf.source.sql.QueryException.refused;

import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** The constructs that are refused in more than one place, or by their keyword alone. */
final class Refusals {
  private static final String NOT_MONOTONE =
      "an answer could then vanish when a row is added, which clauses cannot express";

  private Refusals() {}

  /** What this keyword of a statement is refused as, if it is. */
  static @Nullable QueryException of(Token token) {
    String word = token.text().toUpperCase(Locale.ROOT);
    return switch (token.keyword()) {
      case "except" -> negation(word);
      case "left", "right", "full" -> refused("an outer join (" + word + " JOIN)", NOT_MONOTONE);
      case "limit", "offset" -> refused(word, NOT_MONOTONE);
      case "fetch" -> refused("FETCH, a LIMIT", NOT_MONOTONE);
      case "window" -> window("a WINDOW clause");
      case "intersect" -> refused(word, "write it with IN or EXISTS");
      case "values" -> refused(word, "write its rows as SELECT ... UNION ALL SELECT ...");
      case "table" -> refused(word, "write SELECT * FROM");
      case "tablesample" -> refused(word, "its rows are picked by chance");
      case "for" -> refused("FOR UPDATE or FOR SHARE", "the database is only read");
      case "insert", "update", "delete", "into" -> notAQuery(word);
      default -> null;
    };
  }

  static QueryException notAQuery(String word) {
    return refused(word, "it is not a query; expected SELECT or WITH, which only reads");
  }

  static QueryException negation(String construct) {
    return refused("negation (" + construct + ")", NOT_MONOTONE);
  }

  static QueryException window(String construct) {
    return refused(construct, "its value depends on which other rows are present");
  }

  static QueryException aggregate(String construct) {
    return refused("the aggregate " + construct, "its value depends on which rows are present");
  }

  static QueryException volatileFunction(String name) {
    return refused(
        "the volatile function " + name + "()", "its arguments alone do not fix its value");
  }

  static QueryException tableFunction(String name) {
    return refused("the set-returning function " + name + "()", "its rows have no keys");
  }

  /** Says why a role that may run a query may still lack a grant to explain it. */
  static QueryException grants(QueryException denial, List<String> views, List<KeyedTable> tables) {
    StringJoiner keys = new StringJoiner(", ", " The keys are ", ".").setEmptyValue("");
    for (KeyedTable table : tables) {
      List<String> key = table.key().stream().map(BaseTable.Field::name).toList();
      keys.add(table.table().label() + " (" + String.join(", ", key) + ")");
    }
    String why =
        views.isEmpty()
            ? "Facts are named by their rows' keys, so those columns need the SELECT grant too,"
                + " unless --key names others. A ctid, and the rows of children and partitions, need"
                + " it on the whole table."
            : "The tables under the view "
                + String.join(", ", views)
                + " need the SELECT grant too, and their schemas USAGE: a view does not tell which"
                + " rows it comes from, so its tables are read directly, with their keys.";
    return QueryException.invalid(denial.getMessage() + ". " + why + keys);
  }

  static QueryException nestedSubquery() {
    return refused(
        "a subquery used as a value (a scalar subquery, or one under CASE, a function or an operator)",
        "only IN, ANY and EXISTS subqueries under AND and OR, in WHERE or ON, have a lineage");
  }
}
