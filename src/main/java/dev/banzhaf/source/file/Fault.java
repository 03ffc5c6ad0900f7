package dev.banzhaf.source.file;

/** What is wrong with a file's content, before the file's name is put to it. */
final class Fault extends Exception {
  private static final long serialVersionUID = 1;
  private static final int EXCERPT = 40;

  private final long line;
  private final boolean foreign;

  /** A fault of the whole file, or one whose line the caller knows. */
  Fault(String cause) {
    this(0, cause);
  }

  Fault(long line, String cause) {
    this(line, cause, false);
  }

  private Fault(long line, String cause, boolean foreign) {
    super(cause, null, false, false);
    this.line = line;
    this.foreign = foreign;
  }

  /** The file is about something else, as opposed to a lineage that is damaged. */
  static Fault foreign(String cause) {
    return new Fault(0, cause, true);
  }

  /** The same verdict on the file, with what one of its lines adds to it. */
  Fault and(long where, String more) {
    return new Fault(where, getMessage() + ". " + more, foreign);
  }

  boolean isForeign() {
    return foreign;
  }

  /** The line from 1, or 0 for none. */
  long line() {
    return line;
  }

  /** The start of a user's text, in quotes, on one line. */
  static String quote(String text) {
    String start =
        text.codePointCount(0, text.length()) <= EXCERPT
            ? text
            : text.substring(0, text.offsetByCodePoints(0, EXCERPT)) + "...";
    return '"' + start.replaceAll("\\p{Cc}", " ") + '"';
  }
}
