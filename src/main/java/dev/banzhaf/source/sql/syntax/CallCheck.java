package dev.banzhaf.source.sql.syntax;

import java.util.List;

/** Is shown each call as it is read, since only the database knows what its functions do. */
public interface CallCheck {
  /** Refuses a function unless it gives one value, which no row but its arguments' can change. */
  void requireRowFunction(List<Token> path, int arguments);

  /** Refuses a function that may give another value at each call. Any other word passes. */
  void requireSteady(String name);

  boolean isAggregate(String name, int arguments);
}
