package dev.banzhaf.source.sql.syntax;

/** What kind of value something is. Those of one kind compare alike under every SQLite affinity. */
public enum Category {
  TEXT,
  NUMBER,
  NULL,
  ANY;

  public Category or(Category other) {
    return this == NULL || this == other ? other : other == NULL ? this : ANY;
  }
}
