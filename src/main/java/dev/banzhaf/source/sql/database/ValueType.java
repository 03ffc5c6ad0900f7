package dev.banzhaf.source.sql.database;

import dev.banzhaf.source.sql.Dialect;
import dev.banzhaf.source.sql.syntax.Category;

/**
 * What decides how a value compares. SQLite leaves open which branch of a UNION lends a column its
 * affinity, and takes the collation from different branches in different places. So both are
 * tracked, to refuse the queries in which that choice could matter. PostgreSQL settles types before
 * it runs a query; there, only the name is used.
 *
 * @param name SQLite's affinity, or PostgreSQL's type; empty for none, or unknown
 * @param explicit whether the collation comes from a COLLATE in this very expression
 */
public record ValueType(String name, Category category, String collation, boolean explicit) {
  /** Where the branches of a UNION disagree. */
  private static final String MIXED = "?";

  /** An affinity that SQLite does not tell, and that may so differ from any other. */
  private static final String UNTOLD = "untold";

  private static final String BINARY = "binary";

  /** Of an expression in PostgreSQL, which only the database can tell. */
  public static final ValueType UNKNOWN = postgres("");

  /** PostgreSQL's values are all read as text. */
  static ValueType postgres(String name) {
    return new ValueType(name, Category.TEXT, BINARY, false);
  }

  /** SQLite's rules for a declared type. INTEGER and NUMERIC affinity act alike. */
  public static ValueType declared(String type, String collation) {
    String name = Dialect.lower(type);
    if (!name.contains("int")) {
      if (name.contains("char") || name.contains("clob") || name.contains("text")) {
        return new ValueType("text", Category.TEXT, collation, false);
      } else if (name.isEmpty() || name.contains("blob")) {
        return new ValueType("blob", Category.ANY, collation, false);
      } else if (name.contains("real") || name.contains("floa") || name.contains("doub")) {
        return new ValueType("real", Category.NUMBER, collation, false);
      }
    }
    return new ValueType("numeric", Category.NUMBER, collation, false);
  }

  /** In SQLite, of what a query that is run as it was written computes. */
  public static ValueType untold(String collation) {
    return new ValueType(UNTOLD, Category.ANY, collation, false);
  }

  /** This value under a COLLATE. Two that differ leave it open. */
  public ValueType collated(String by) {
    return new ValueType(name, category, explicit && !collation.equals(by) ? MIXED : by, true);
  }

  /** Of a value with no affinity, and no collation of its own. */
  public static ValueType plain(Category category) {
    return new ValueType("", category, BINARY, false);
  }

  /** The type of a column of a UNION. */
  public ValueType or(ValueType other) {
    return new ValueType(
        name.equals(other.name) && !name.equals(UNTOLD) ? name : MIXED,
        category.or(other.category),
        collation.equals(other.collation) ? collation : MIXED,
        explicit || other.explicit);
  }

  /** This value as a column of a subquery. */
  public ValueType asColumn() {
    return new ValueType(name, category, collation, false);
  }

  /** SQL that compares by this type's collation, wherever it has been moved. */
  public String collate(String operand) {
    return collation.equals(BINARY) ? operand : operand + " COLLATE " + Dialect.quote(collation);
  }

  public boolean hasMixedAffinity() {
    return name.equals(MIXED);
  }

  public boolean hasMixedCollation() {
    return collation.equals(MIXED);
  }

  public boolean isMixed() {
    return hasMixedAffinity() || hasMixedCollation();
  }

  /** Whether comparing these two gives one result, whichever branch lends its type. */
  public boolean comparesSurelyWith(ValueType other) {
    return !(isMixed() || other.isMixed())
        || (!hasMixedCollation()
            && !other.hasMixedCollation()
            && category.or(other.category) != Category.ANY);
  }
}
