package dev.banzhaf.source.sql;

/** What kind of value something is. Those of one kind compare alike under every SQLite affinity. */
enum Category {
  TEXT,
  NUMBER,
  NULL,
  ANY;

  Category or(Category other) {
    return this == NULL || this == other ? other : other == NULL ? this : ANY;
  }
}
