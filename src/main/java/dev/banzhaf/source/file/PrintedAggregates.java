package dev.banzhaf.source.file;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Finds the values of aggregates in a column that should hold lineage. It knows every form, where
 * {@link AggregateText} has only those that can be read.
 *
 * <p>ProvSQL prints one as terms of the form lineage*weight: {@code a*1+(b ⊗ c)*1} for a count, or
 * {@code max(a*7,b*9)}. Labels are never quoted, so that would pass for one fact's name. And a name
 * may have a star too. Two things tell them apart: an aggregate is never an operand of ⊗ or ⊕, and
 * a column holds aggregates in every row or in none.
 */
final class PrintedAggregates {
  static final String OPERATORS = "⊗⊕⊖⋅∧∨";

  /** Stands for a part in brackets that is lineage. */
  private static final char GROUP = '⊗';

  private static final String WEIGHT =
      "\\* ?(?:" + AggregateText.NUMBER + "|-?Infinity|NaN|true|false)";

  private static final Pattern SUM = Pattern.compile(WEIGHT + "\\+[^*]++\\*");

  /** What only an aggregate's outline has, one form a line. */
  private static final Pattern SURE =
      Pattern.compile(
          String.join(
              "|",
              WEIGHT + "(?:$| [-+*/^] )",
              "^\\(.*" + WEIGHT + "\\)++$",
              "(?:" + GROUP + "|𝟙|𝟘) ?\\*",
              "(?:^|[-( ])(?:min|max|avg|sum|count|choose|ln|exp|case|percentile)[({][^*]++\\*",
              "^\\[[^*]*+\\*.*\\]$",
              " \\(\\*\\)$"),
          Pattern.DOTALL);

  private static final Pattern LAST_WEIGHT = Pattern.compile(WEIGHT + "$");

  /** Aggregates with no terms: of no rows, of random variables, and arithmetic on such. */
  private static final Pattern TERMLESS =
      Pattern.compile(
          String.join(
              "|",
              "^(?:[-+]∞|<>|\\[\\])$",
              "^[-(]*+(?:0|\\+?∞|<>)\\)*+ [-+*/^] [-+*/^ ()\\d.∞<>]++$",
              "^[-(]*+(?:percentile\\([\\d.]++; |case\\(.* → |categorical\\(.*; )",
              "(?:^|[-( ])(?:beta|(?:negative_)?binomial|erlang|exponential|(?:inverse_)?gamma|geometric"
                  + "|inverse_gaussian|logistic|(?:log)?normal|pareto|poisson|uniform|weibull)"
                  + "\\([-+\\d.e, ]++\\)"));

  private static final String READABLE =
      "what can be read is a count, sum, min, max or avg of numbers, as sr_formula prints it, with"
          + " no arithmetic around it and no star in a label";

  private static final Pattern COMPARISON = Pattern.compile(" [=≠≤<≥>] ");
  private static final Pattern BETWEEN_TERMS = Pattern.compile("[+∧∨]");
  private static final Pattern AROUND_LABEL =
      Pattern.compile("^[(δ]++|\\)*+\\h?[" + OPERATORS + "]\\h?[(δ]*+|(?<!\\))\\)++$");

  private enum Shape {
    LINEAGE,
    /** One star, as {@code cy*Paris} and {@code E*Trade} both have. */
    EITHER,
    AGGREGATE
  }

  private final List<String> cells;
  private final boolean polynomials;
  private final boolean hasLineage;
  private @Nullable Set<String> operands;

  /**
   * Looks at one column.
   *
   * @param polynomials whether it is known to be of {@code sr_how}, where a plus joins clauses
   */
  PrintedAggregates(List<String> cells, boolean polynomials) {
    this.cells = cells;
    this.polynomials = polynomials;
    // A sum over no rows is 0.
    hasLineage =
        cells.stream()
            .anyMatch(cell -> !cell.equals("0") && shape(cell, polynomials) == Shape.LINEAGE);
  }

  static boolean isLineage(String cell) {
    return shape(cell, false) == Shape.LINEAGE;
  }

  /** Why a cell in a column of aggregates cannot be read. */
  static Fault unreadable(String cell) {
    return new Fault(
        compares(cell)
            ? NestedLineage.HAVING
            : Fault.quote(cell) + " cannot be read as an aggregate; " + READABLE);
  }

  private static String cause(String cell) {
    return Fault.quote(cell)
        + " is the value of an aggregate such as count or max, and not a lineage; "
        + (AggregateText.parse(cell).isPresent()
            ? "to explain it, give --aggregate with count, sum, min, max or avg"
            : READABLE)
        + ". Export sr_formula(provenance(), ...) to explain why the group is there";
  }

  /**
   * A file with no lineage may have an aggregate in its place, and its author needs to know. This
   * adds the first one of these rows to the fault.
   */
  static Fault explain(Fault noLineage, List<Row> rows) {
    for (Row row : rows) {
      for (String cell : row.cells()) {
        if (shape(cell, false) == Shape.AGGREGATE) {
          return noLineage.and(row.line(), cause(cell));
        }
      }
    }
    return noLineage;
  }

  /** Refuses a cell of this column that is an aggregate, or compares one. */
  void check(String cell) throws Fault {
    if (compares(cell) && !Notation.WHY.marks(cell)) {
      throw new Fault(NestedLineage.HAVING);
    }
    Shape shape = shape(cell, polynomials);
    if (shape == Shape.AGGREGATE ? !isOperand(cell) : shape == Shape.EITHER && !hasLineage) {
      boolean mayBeLabel = cell.indexOf('*') >= 0 && !Notation.isMarked(cell);
      throw new Fault(cause(cell) + (mayBeLabel ? ", or sr_why if this is a label" : ""));
    }
  }

  private static boolean compares(String cell) {
    int open = cell.indexOf('[');
    int close = cell.lastIndexOf(']');
    String inside = open >= 0 && open < close ? cell.substring(open, close) : "";
    return inside.contains("*") && COMPARISON.matcher(inside).find();
  }

  private static Shape shape(String cell, boolean polynomials) {
    if (Notation.WHY.marks(cell)) {
      return Shape.LINEAGE;
    }
    if (TERMLESS.matcher(cell).find() && !Notation.isMarked(cell)) {
      return Shape.AGGREGATE;
    }
    if (cell.indexOf('*') < 0
        || (polynomials && !List.of(cell.split(" \\+ ")).stream().allMatch(t -> t.contains("*")))) {
      return Shape.LINEAGE;
    }
    String outline = outline(cell);
    // A label may look like a sum, as CYP2D6*1+CYP2D6*4 does, but a real sum ends in a weight.
    boolean sum =
        SUM.matcher(cell).find() && (outline.contains("*") || LAST_WEIGHT.matcher(cell).find());
    if (sum || SURE.matcher(outline).find()) {
      return Shape.AGGREGATE;
    }
    // What is left has weights of text. Between two stars, a new term must begin.
    String[] parts = outline.split("\\*", -1);
    if (parts.length == 1
        || parts[0].isEmpty()
        || parts[0].lastIndexOf('(') > parts[0].lastIndexOf(')')) {
      return Shape.LINEAGE;
    }
    for (int i = 1; i < parts.length - 1; i++) {
      if (!BETWEEN_TERMS.matcher(parts[i]).find()) {
        return Shape.LINEAGE;
      }
    }
    return parts.length == 2 ? Shape.EITHER : Shape.AGGREGATE;
  }

  /** The cell with one sign for each bracket of lineage; empty if the whole of it is lineage. */
  private static String outline(String cell) {
    StringBuilder outline = new StringBuilder();
    Deque<Integer> open = new ArrayDeque<>();
    int lineageDepth = 0; // of the outermost open bracket that is known to be lineage
    for (int i = 0; i < cell.length(); i++) {
      char c = cell.charAt(i);
      outline.append(c);
      if (c == '(') {
        open.push(outline.length() - 1);
      }
      if (isOperator(cell, i) || cell.startsWith("δ(", i - 1)) {
        if (open.isEmpty()) {
          return "";
        }
        lineageDepth = lineageDepth == 0 ? open.size() : Math.min(lineageDepth, open.size());
      } else if (c == ')' && !open.isEmpty()) {
        int start = open.pop();
        if (open.size() < lineageDepth) {
          outline.setLength(start);
          outline.append(GROUP);
          lineageDepth = 0;
        }
      }
    }
    return outline.toString();
  }

  /** The terms of bool_and and bool_or have ∧ and ∨ between them too, right after a weight. */
  private static boolean isOperator(String cell, int at) {
    return OPERATORS.indexOf(cell.charAt(at)) >= 0
        && List.of("*true", "*false", "*t", "*f").stream()
            .noneMatch(weight -> cell.startsWith(weight, at - weight.length()));
  }

  /** Whether another row shows that this is a label, such as {@code plank 2*4}. */
  private boolean isOperand(String cell) {
    if (operands == null) {
      operands =
          cells.stream()
              .filter(other -> other.contains("*") && shape(other, polynomials) == Shape.LINEAGE)
              .flatMap(AROUND_LABEL::splitAsStream)
              .collect(Collectors.toSet());
    }
    return operands.contains(cell);
  }
}
