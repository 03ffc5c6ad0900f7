package dev.banzhaf.source.sql;

import static dev.banzhaf.source.sql.QueryException.refused;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The words of the refusals that more than one place makes, or that a keyword alone earns. */
public final class Refusals {
  private static final String NOT_MONOTONE =
      "an answer could then vanish when a row is added, which clauses cannot express";

  private Refusals() {}

  /** What this keyword of a statement, in lower case, is refused as, if it is. */
  public static @Nullable QueryException of(String keyword) {
    String word = keyword.toUpperCase(Locale.ROOT);
    return switch (keyword) {
      case "except" -> negation(word);
      case "left", "right", "full" -> refused("an outer join (" + word + " JOIN)", NOT_MONOTONE);
      case "window" -> window("a WINDOW clause");
      case "values" -> refused(word, "write its rows as SELECT ... UNION ALL SELECT ...");
      case "table" -> refused(word, "write SELECT * FROM");
      case "tablesample" -> refused(word, "its rows are picked by chance");
      case "insert", "update", "delete", "into" -> notAQuery(word);
      default -> null;
    };
  }

  public static QueryException notAQuery(String word) {
    return refused(word, "it is not a query; expected SELECT or WITH, which only reads");
  }

  public static QueryException negation(String construct) {
    return refused("negation (" + construct + ")", NOT_MONOTONE);
  }

  public static QueryException window(String construct) {
    return refused(construct, "its value depends on which other rows are present");
  }

  public static QueryException aggregate(String construct) {
    return refused("the aggregate " + construct, "only COUNT, SUM, AVG, MIN and MAX are explained");
  }

  public static QueryException volatileFunction(String name) {
    return refused(
        "the volatile function " + name + "()", "its arguments alone do not fix its value");
  }

  public static QueryException tableFunction(String name) {
    return refused("the set-returning function " + name + "()", "its rows have no keys");
  }

  public static QueryException misplacedAggregate() {
    return QueryException.unclear("an aggregate stands where none can");
  }

  /** What only {@code --freeze} takes. */
  public static QueryException unfrozen(String construct) {
    return refused(
        construct,
        "its value depends on which rows are present. With --freeze it is held at its value on the"
            + " whole database, and its rows get no credit through it");
  }

  /** A value, as a message shows it. */
  public static String shortened(String text) {
    return text.length() <= 80
        ? text
        : text.substring(0, Character.isLowSurrogate(text.charAt(77)) ? 76 : 77) + "...";
  }

  public static QueryException mixedUnion(String what) {
    return refused(
        what,
        "it comes from a UNION whose branches differ in type affinity or collation, and SQLite does"
            + " not fix which one counts; give every branch the same CAST or COLLATE");
  }

  /** Runs the check of something that this construct uses, and names both if it fails. */
  public static void within(String construct, Runnable check) {
    try {
      check.run();
    } catch (QueryException e) {
      throw e.isUnavailable()
          ? e
          : refused(
              construct, String.valueOf(e.getMessage()).replaceFirst("^cannot explain", "it uses"));
    }
  }
}
