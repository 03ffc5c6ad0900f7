package dev.banzhaf.source.file;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The two notations that list their clauses, with no nesting. */
final class FlatLineage {
  /** One set and what follows it. Printed as an array of text, each set is in quotes. */
  private static final Pattern WITNESS = Pattern.compile("\\h*\"?\\{([^{}]*+)\\}\"?\\h*(,|\\}$)");

  private static final Pattern NO_WITNESS = Pattern.compile("\\{\\h*\\}");
  private static final Pattern PLUS = Pattern.compile("(?:^|\\h)\\+(?:\\h|$)");
  private static final Pattern POWER = Pattern.compile("\\^\\d+$");
  private static final Pattern NUMBER = Pattern.compile("\\d+");

  private FlatLineage() {}

  /** Reads {@code sr_why}, such as <code>{{a,b},{c}}</code>. */
  static List<List<String>> witnesses(String text) throws Fault {
    List<List<String>> clauses = new ArrayList<>();
    if (NO_WITNESS.matcher(text).matches()) {
      return clauses;
    }
    // ProvSQL puts no space after a comma, so one with a space is a label's, unless all are so.
    boolean spaced = text.contains("}, {");
    Matcher witness = WITNESS.matcher(text);
    int at = text.startsWith("{") ? 1 : 0;
    do {
      if (at == 0 || !witness.region(at, text.length()).lookingAt()) {
        throw new Fault(
            at == text.length()
                ? "the lineage is cut off"
                : "expected sets such as {{a,b},{c}}, but found "
                    + Fault.quote(text.substring(at)));
      }
      String labels = witness.group(1);
      if (!spaced && labels.contains(", ")) {
        throw new Fault(
            "a label in "
                + Fault.quote(labels)
                + " seems to hold a comma, which sr_why also puts"
                + " between labels; export with sr_formula");
      }
      List<String> clause = new ArrayList<>();
      for (String label : labels.isBlank() ? new String[0] : labels.split(",", -1)) {
        clause.add(label(label, labels));
      }
      clauses.add(clause);
      at = witness.end();
    } while (witness.group(2).equals(","));
    return clauses;
  }

  /** Reads {@code sr_how}, such as {@code 2⋅a⋅b + c^2}. */
  static List<List<String>> polynomial(String text) throws Fault {
    List<List<String>> clauses = new ArrayList<>();
    if (text.equals("0")) {
      return clauses;
    }
    for (String term : PLUS.split(text, -1)) {
      String[] factors = term.split("⋅", -1);
      List<String> clause = new ArrayList<>();
      for (int i = 0; i < factors.length; i++) {
        String factor = label(factors[i], text);
        String label = label(POWER.matcher(factor).replaceFirst(""), text);
        if (!NUMBER.matcher(label).matches()) {
          clause.add(label);
          continue;
        }
        // ProvSQL prints the constant term first, and a coefficient first and only from 2 up.
        boolean printable = factors.length == 1 ? clauses.isEmpty() : i == 0 && !label.equals("1");
        if (!printable || !label.equals(factor) || label.startsWith("0")) {
          throw new Fault(
              "the labels in "
                  + Fault.quote(text)
                  + " are numbers, which sr_how does not tell from"
                  + " coefficients; export with sr_why or sr_formula");
        }
      }
      clauses.add(clause);
    }
    return clauses;
  }

  private static String label(String text, String context) throws Fault {
    String label = Text.trim(text);
    if (label.isEmpty()) {
      throw new Fault("a label is missing in " + Fault.quote(context));
    }
    return label;
  }
}
