package dev.banzhaf.source.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A piece of an expression. An expression is a list of parts in the order written, nested only by
 * its brackets, so that the precedence of operators stays the database's business.
 */
sealed interface Part {
  Operator COMMA = new Operator(",");

  /** What names nothing, and so is written again as it is. */
  sealed interface Verbatim extends Part {
    String sql();
  }

  /** An AND or an OR between conditions. */
  enum Connective implements Part {
    AND,
    OR
  }

  /** Any other operator or separator, with its keywords in lower case. */
  record Operator(String sql) implements Verbatim {
    boolean isComparison() {
      return List.of("=", "==", "<>", "!=", "<", "<=", ">", ">=").contains(sql);
    }

    /** Whether both databases apply it before any comparison. */
    boolean bindsTightly() {
      return sql.startsWith("::")
          || List.of("+", "-", "*", "/", "%", "||", "->", "->>").contains(sql);
    }
  }

  record Collate(String sql, String name) implements Verbatim {}

  /** A constant, or a keyword that stands for one. */
  record Literal(String sql, Category category) implements Verbatim {}

  /**
   * A column, perhaps qualified.
   *
   * @param text what SQLite takes it for if no column has this name, as it does in double quotes
   */
  record Name(List<String> path, @Nullable String text) implements Part {}

  /**
   * Parentheses, a call, a CAST, a CASE or a subscript.
   *
   * @param name the function or keyword; empty for plain parentheses
   */
  record Group(String name, String open, List<Part> parts, String close) implements Part {}

  record Subquery(List<Token> tokens) implements Part {}

  /** The runs between the separators at this level. */
  static List<List<Part>> split(List<Part> parts, Predicate<Part> separator) {
    List<List<Part>> runs = new ArrayList<>();
    int start = 0;
    for (int i = 0; i <= parts.size(); i++) {
      if (i == parts.size() || separator.test(parts.get(i))) {
        runs.add(parts.subList(start, i));
        start = i + 1;
      }
    }
    return runs;
  }

  /** An expression without the parentheses around all of it. A row keeps its own. */
  static List<Part> bare(List<Part> parts) {
    return parts.size() == 1
            && parts.get(0) instanceof Group group
            && group.name().isEmpty()
            && !group.parts().contains(COMMA)
        ? bare(group.parts())
        : parts;
  }

  /** These parts and all those inside them, but not those of subqueries. */
  static List<Part> all(List<Part> parts) {
    List<Part> all = new ArrayList<>();
    for (Part part : parts) {
      all.add(part);
      if (part instanceof Group group) {
        all.addAll(all(group.parts()));
      }
    }
    return all;
  }

  static boolean hasSubquery(List<Part> parts) {
    return all(parts).stream().anyMatch(Subquery.class::isInstance);
  }
}
