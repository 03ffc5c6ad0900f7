package dev.banzhaf.source.sql;

/** Why a query gives no lineage. It has no cause, since a driver's exception may hold the URL. */
public final class QueryException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private enum Kind {
    INVALID,
    UNCLEAR,
    DENIED,
    ABSENT,
    UNAVAILABLE
  }

  private final Kind kind;

  private QueryException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  /** A construct whose lineage could be wrong. */
  public static QueryException refused(String construct, String reason) {
    return invalid("cannot explain " + construct + ": " + reason);
  }

  public static QueryException invalid(String message) {
    return new QueryException(Kind.INVALID, message);
  }

  /** Text that may be no valid SQL at all, in which case the database has the better message. */
  public static QueryException unclear(String message) {
    return new QueryException(Kind.UNCLEAR, "cannot explain the query: " + message);
  }

  public static QueryException wrongParameter(String words) {
    return invalid("--jdbc: a parameter has a wrong value: " + words);
  }

  public static QueryException unavailable(String message) {
    return new QueryException(Kind.UNAVAILABLE, message);
  }

  /** A file that is no database. That is bad input, unless it was one a moment ago. */
  public static QueryException absent(String message) {
    return new QueryException(Kind.ABSENT, message);
  }

  /** The database's own words on a fault of the query. */
  public static QueryException rejected(String words) {
    return invalid("the database says: " + words);
  }

  /** The database's own words on a grant that is missing. */
  public static QueryException denied(String words) {
    return new QueryException(Kind.DENIED, "the database says: " + words);
  }

  /** The database's own words on a fault of its own. */
  public static QueryException failed(String words) {
    return unavailable("the database failed: " + words);
  }

  /** The same fault, met while reading the text of a view. */
  public QueryException inView(String view) {
    return new QueryException(kind, "cannot see through the view " + view + ": " + getMessage());
  }

  public boolean isUnclear() {
    return kind == Kind.UNCLEAR;
  }

  public boolean isDenied() {
    return kind == Kind.DENIED;
  }

  /** Whether the database is at fault, and not the input. */
  public boolean isUnavailable() {
    return kind == Kind.UNAVAILABLE;
  }

  /** Whether a query that has worked before may work again, with nothing changed in it. */
  public boolean mayPass() {
    return kind == Kind.UNAVAILABLE || kind == Kind.ABSENT;
  }
}
