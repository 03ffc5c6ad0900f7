package dev.banzhaf.source.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The ways in which ProvSQL prints a lineage. */
enum Notation {
  WHY("sr_why", List.of()),
  FORMULA("sr_formula", List.of("⊗", "⊕", "⊖", "𝟙", "𝟘", "δ(")),
  BOOLEXPR("sr_boolexpr", List.of("∧", "∨", "¬(", "(¬", "⊤", "⊥")),
  HOW("sr_how", List.of("⋅"));

  private static final Pattern SETS = Pattern.compile("(?s)\\{\\h*(\"?\\{.*\\}\"?\\h*)?\\}");

  /** All that shows of a polynomial with no product, and ordinary text may have it too. */
  private static final Pattern SUM_OR_POWER = Pattern.compile("\\h\\+\\h|\\^\\d+$");

  /** What operators turn into when a program takes UTF-8 for a code page. */
  private static final List<String> GARBLED = garbled();

  private final String function;

  @SuppressWarnings("ImmutableEnumChecker") // always from List.of
  private final List<String> signs;

  Notation(String function, List<String> signs) {
    this.function = function;
    this.signs = signs;
  }

  /** The notation of a column that has its function's name. */
  static Optional<Notation> named(String header) {
    String name = ProvSql.columnName(header);
    return Arrays.stream(values()).filter(notation -> notation.function.equals(name)).findFirst();
  }

  /** Whether this cell is a lineage beyond doubt. */
  static boolean isMarked(String cell) {
    return Arrays.stream(values()).anyMatch(notation -> notation.marks(cell));
  }

  static boolean mayBePolynomial(String cell) {
    return SUM_OR_POWER.matcher(cell).find();
  }

  /** The notation of a lineage column. A label may hold another's sign, so its name comes first. */
  static Notation of(String header, List<String> cells) {
    Optional<Notation> named = named(header);
    List<Notation> seen =
        Arrays.stream(values()).filter(n -> cells.stream().anyMatch(n::marks)).toList();
    if (!seen.isEmpty()) {
      return named.filter(seen::contains).orElse(seen.get(0));
    }
    return named.orElse(cells.stream().anyMatch(Notation::mayBePolynomial) ? HOW : FORMULA);
  }

  boolean marks(String cell) {
    return this == WHY ? SETS.matcher(cell).matches() : signs.stream().anyMatch(cell::contains);
  }

  /**
   * The clauses of one cell.
   *
   * @param columnIsMarked whether any cell of the column shows this notation's signs
   */
  List<List<String>> clauses(String cell, boolean columnIsMarked, Multiplier multiplier)
      throws Fault {
    if (!columnIsMarked && this != WHY && hasLostOperators(cell)) {
      throw new Fault(
          "the operators in "
              + Fault.quote(cell)
              + " were lost to a code page; export it again as UTF-8, or with sr_why");
    }
    return switch (this) {
      case WHY -> FlatLineage.witnesses(cell);
      case HOW -> FlatLineage.polynomial(cell);
      case FORMULA -> multiplier.clauses(new NestedLineage(cell, NestedLineage.Signs.SEMIRING));
      case BOOLEXPR -> multiplier.clauses(new NestedLineage(cell, NestedLineage.Signs.BOOLEAN));
    };
  }

  private boolean hasLostOperators(String cell) {
    List<String> standIns = this == HOW ? List.of("?", "·", "�") : List.of(" ? ", "?(", "??", "�");
    return standIns.stream().anyMatch(cell::contains) || GARBLED.stream().anyMatch(cell::contains);
  }

  private static List<String> garbled() {
    List<String> garbled = new ArrayList<>();
    for (String codePage : List.of("windows-1252", "windows-1251", "IBM437", "IBM850")) {
      for (String operator : List.of("⊗", "⊕", "⊖", "∧", "∨", "⋅")) {
        garbled.add(new String(operator.getBytes(UTF_8), Charset.forName(codePage)));
      }
    }
    return List.copyOf(garbled);
  }
}
