package dev.banzhaf.source.file;

import java.lang.Character.UnicodeScript;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * psql's aligned, wrapped and expanded layouts, with any border, in ASCII or Unicode lines. The
 * rule under the header gives the columns' widths, and a mark in a cell's last place says that it
 * goes on:
 *
 * <pre>
 *  town | sr_why
 * ------+---------
 *  Oslo | {{a,b},.
 *       |.{c}}
 * </pre>
 */
final class Aligned {
  private static final Pattern RULE = Pattern.compile("[-─═+|┌-╬ ]*+");
  private static final Pattern DASHES = Pattern.compile("[-─═]++");
  private static final Pattern RECORD =
      Pattern.compile("(?:[-─═+┌-╬]*+\\[ RECORD|\\* Record) \\d+.*");
  private static final Pattern BAR = Pattern.compile("[|│║]");

  /** What psql puts where a value goes on in the next line: after a line break, or wrapped. */
  private static final String BROKEN = "+↵";

  private static final String WRAPPED = ".…";

  /** The columns' widths, with their padding. */
  private final int[] widths;

  private final boolean framed;
  private final boolean bars;

  private Aligned(String rule) {
    widths = DASHES.matcher(rule).results().mapToInt(run -> run.end() - run.start()).toArray();
    framed = !DASHES.matcher(rule).lookingAt();
    bars = !rule.contains(" ") || rule.contains("|");
  }

  /** The text's rows, if it has one of these layouts. A line that fits no row is one cell. */
  static Optional<List<Row>> rows(String text) throws Fault {
    List<String> lines = text.lines().map(l -> l.replace('\u00A0', ' ').stripTrailing()).toList();
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      if (RECORD.matcher(line).matches()) {
        return Optional.of(Expanded.pivot(fields(lines, i)));
      }
      if (isRule(line) && DASHES.matcher(line).results().count() > 1) {
        return Optional.of(new Aligned(line).table(lines));
      }
    }
    return Optional.empty();
  }

  static boolean isRule(String line) {
    return line.length() > 2 && RULE.matcher(line).matches();
  }

  private List<Row> table(List<String> lines) {
    List<Row> rows = new ArrayList<>();
    List<StringBuilder> cells = new ArrayList<>();
    boolean[] wrapped = new boolean[widths.length];
    int start = 0;
    for (int i = 0; i < lines.size(); i++) {
      List<String> pieces = split(lines.get(i));
      if (pieces.size() != widths.length || isRule(lines.get(i))) {
        rows.add(new Row(i + 1L, List.of(lines.get(i))));
        continue;
      }
      if (cells.isEmpty()) {
        start = i;
        pieces.forEach(piece -> cells.add(new StringBuilder()));
      }
      boolean goesOn = false;
      for (int c = 0; c < widths.length; c++) {
        String piece = pieces.get(c);
        boolean marked = bars && displayWidth(piece) == widths[c] && hasMark(piece);
        cells.get(c).append(content(piece, wrapped[c], marked));
        wrapped[c] = marked && WRAPPED.indexOf(piece.charAt(piece.length() - 1)) >= 0;
        goesOn |= marked;
      }
      if (!goesOn) {
        rows.add(new Row(start + 1L, cells.stream().map(StringBuilder::toString).toList()));
        cells.clear();
      }
    }
    if (!cells.isEmpty()) {
      rows.add(new Row(start + 1L, List.of(lines.get(start)))); // the file ends inside this row
    }
    return rows;
  }

  private List<String> split(String line) {
    String inner = framed ? unframed(line) : line;
    List<String> pieces = Arrays.asList(BAR.split(inner, -1));
    return bars && pieces.size() <= widths.length ? pieces : splitByPosition(inner);
  }

  /** Only its position tells a separator from the same character in a value. */
  private List<String> splitByPosition(String line) {
    List<String> pieces = new ArrayList<>();
    int from = 0;
    for (int c = 0; c < widths.length - 1; c++) {
      int to = from;
      int width = 0;
      while (to < line.length() && width + displayWidth(line.codePointAt(to)) <= widths[c]) {
        width += displayWidth(line.codePointAt(to));
        to = line.offsetByCodePoints(to, 1);
      }
      if (to == line.length() || (bars ? "|│║" : " ").indexOf(line.charAt(to)) < 0) {
        return List.of();
      }
      pieces.add(line.substring(from, to));
      from = to + 1;
    }
    pieces.add(line.substring(from));
    return pieces;
  }

  /** The expanded layout's lines as rows of a name and a value. */
  private static List<Row> fields(List<String> lines, int first) {
    boolean framed = "+┌╔╒╓".indexOf(lines.get(first).strip().charAt(0)) >= 0;
    Pattern separator = lines.get(first).startsWith("*") ? Pattern.compile(" |(?<=.)$") : BAR;
    List<Row> fields = new ArrayList<>();
    for (int i = first; i < lines.size(); i++) {
      String line = framed ? unframed(lines.get(i)) : lines.get(i);
      Matcher bar = separator.matcher(line);
      if (RECORD.matcher(lines.get(i).strip()).matches() || isRule(lines.get(i))) {
        continue;
      }
      if (ExportTable.isNoise(new Row(0, List.of(line))) || !bar.find()) {
        fields.add(new Row(i + 1L, List.of(line)));
        continue;
      }
      long start = i + 1L;
      StringBuilder value = new StringBuilder();
      String piece = line.substring(bar.end());
      boolean wrapped = false;
      while (hasMark(piece) && i + 1 < lines.size()) {
        String next = framed ? unframed(lines.get(i + 1)) : lines.get(i + 1);
        Matcher nextBar = BAR.matcher(next);
        if (!nextBar.find() || !next.substring(0, nextBar.start()).isBlank()) {
          break;
        }
        value.append(content(piece, wrapped, true));
        wrapped = WRAPPED.indexOf(piece.charAt(piece.length() - 1)) >= 0;
        piece = next.substring(nextBar.end());
        i++;
      }
      value.append(content(piece, wrapped, false));
      fields.add(new Row(start, List.of(line.substring(0, bar.start()), value.toString())));
    }
    return fields;
  }

  private static String unframed(String line) {
    String inner = line.strip();
    boolean framed = inner.length() > 1 && BAR.matcher(inner).lookingAt();
    return framed ? inner.substring(1, inner.length() - 1) : line;
  }

  private static boolean hasMark(String piece) {
    return piece.length() > 1 && (BROKEN + WRAPPED).indexOf(piece.charAt(piece.length() - 1)) >= 0;
  }

  /** One line's share of a value, without its padding and marks. */
  private static String content(String piece, boolean afterWrap, boolean marked) {
    int from = !piece.isEmpty() && (afterWrap || piece.charAt(0) == ' ') ? 1 : 0;
    if (!marked) {
      return piece.substring(from).stripTrailing();
    }
    String body = piece.substring(from, piece.length() - 1);
    return BROKEN.indexOf(piece.charAt(piece.length() - 1)) >= 0
        ? body.stripTrailing() + "\n"
        : body;
  }

  private static int displayWidth(String text) {
    return text.codePoints().map(Aligned::displayWidth).sum();
  }

  /** Near enough to psql's rule: where it is off, the row is refused, not misread. */
  private static int displayWidth(int c) {
    if (c < 0x300) {
      return 1;
    }
    int type = Character.getType(c);
    if (type == Character.NON_SPACING_MARK || type == Character.ENCLOSING_MARK) {
      return 0;
    }
    UnicodeScript script = UnicodeScript.of(c);
    boolean wide =
        script == UnicodeScript.HAN
            || script == UnicodeScript.HANGUL
            || (c >= 0x3000 && c <= 0x33FF)
            || (c >= 0xFF01 && c <= 0xFF60)
            || (c >= 0x1F300 && c <= 0x1FAFF);
    return wide ? 2 : 1;
  }
}
