package dev.banzhaf.source.file;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Pattern;

/**
 * A nested formula of {@code sr_formula} or {@code sr_boolexpr}, such as {@code a ⊗ (b ⊕ c)}. No
 * tree is built: one pass over the text evaluates it in a {@link Semiring}, keeping the sum so far
 * and the product that is being read. An opening bracket sets the two aside on a stack, so any
 * depth is read.
 */
final class NestedLineage {
  static final String HAVING =
      "the lineage compares an aggregate, as from HAVING, which cannot be explained;"
          + " export it without that condition";

  private static final Pattern COMPARISON = Pattern.compile(" [=≠≤<≥>] [^\\[\\]]*+\\]");

  /** The characters of one notation. */
  record Signs(char and, char or, char negation, String truth, String falsehood) {
    static final Signs SEMIRING = new Signs('⊗', '⊕', '⊖', "𝟙", "𝟘");
    static final Signs BOOLEAN = new Signs('∧', '∨', '¬', "⊤", "⊥");
  }

  /** What a formula can be evaluated in. An operation may reuse its operands. */
  interface Semiring<T> {
    T zero();

    T one();

    T fact(String label);

    T plus(T left, T right) throws Fault;

    T times(T left, T right) throws Fault;
  }

  /** What was read of an enclosing group before its inner one opened. */
  private record Group<T>(T sum, T product) {}

  private final String text;
  private final Signs signs;

  NestedLineage(String text, Signs signs) throws Fault {
    if (text.indexOf(signs.negation) >= 0) {
      throw new Fault(
          "the lineage has negation ("
              + signs.negation
              + "), as from EXCEPT or NOT EXISTS; only lineage without negation can be explained");
    }
    if (COMPARISON.matcher(text).find()) {
      throw new Fault(HAVING);
    }
    this.text = text;
    this.signs = signs;
  }

  int length() {
    return text.length();
  }

  <T> T evaluate(Semiring<T> in) throws Fault {
    Deque<Group<T>> open = new ArrayDeque<>();
    T sum = in.zero();
    T product = in.one();
    int at = 0;
    while (true) {
      at = skipSpace(at);
      if (text.startsWith("(", at) || text.startsWith("δ(", at)) {
        open.push(new Group<>(sum, product));
        sum = in.zero();
        product = in.one();
        at = text.indexOf('(', at) + 1;
        continue;
      }
      int end = labelEnd(at);
      product = in.times(product, operand(Text.trim(text.substring(at, end)), at, in));
      for (at = end; text.startsWith(")", at) && !open.isEmpty(); at = skipSpace(at + 1)) {
        Group<T> outer = open.pop();
        product = in.times(outer.product, in.plus(sum, product));
        sum = outer.sum;
      }
      if (at == text.length() && open.isEmpty()) {
        return in.plus(sum, product);
      }
      if (at == text.length() || !isOperator(text.charAt(at))) {
        throw expected(open.isEmpty() ? "an operator" : "an operator or a closing bracket", at);
      }
      if (text.charAt(at++) == signs.or) {
        sum = in.plus(sum, product);
        product = in.one();
      }
    }
  }

  private <T> T operand(String label, int at, Semiring<T> in) throws Fault {
    if (label.isEmpty()) {
      throw expected("a label", at);
    }
    if (label.equals(signs.truth)) {
      return in.one();
    }
    return label.equals(signs.falsehood) ? in.zero() : in.fact(label);
  }

  /** Labels are never quoted, and may have brackets of their own, as in {@code Heat (1995)}. */
  private int labelEnd(int from) throws Fault {
    int depth = 0;
    int at = from;
    for (; at < text.length() && !isOperator(text.charAt(at)); at++) {
      if (text.charAt(at) == '(') {
        depth++;
      } else if (text.charAt(at) == ')') {
        if (depth == 0) {
          break;
        }
        depth--;
      }
    }
    if (depth > 0) {
      throw new Fault(
          "the label "
              + Fault.quote(text.substring(from, at))
              + " opens a bracket and does not close it");
    }
    return at;
  }

  private boolean isOperator(char c) {
    return c == signs.and || c == signs.or;
  }

  private int skipSpace(int from) {
    int at = from;
    while (at < text.length() && Text.isSpace(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private Fault expected(String what, int at) {
    String found =
        at == text.length() ? "the lineage ends" : "found " + Fault.quote(text.substring(at));
    return new Fault("expected " + what + ", but " + found);
  }
}
