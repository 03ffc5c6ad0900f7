package dev.banzhaf.engine.lineage;

import dev.banzhaf.engine.work.HashIndex;
import java.util.Arrays;

/** A clause as it was sent. Two are equal when they hold the same facts for the same term. */
final class Clause {
  /** The {@link #term} of a clause of a plain lineage. */
  static final int NO_TERM = -1;

  /** The number of the term that it belongs to. */
  final int term;

  /** Fact ids, rising. */
  final int[] facts;

  private final int hash;

  /** Its place in storage, or -1 when it is not in the lineage. Only {@link Clauses} sets it. */
  int id = -1;

  Clause(int term, int[] facts) {
    this.term = term;
    this.facts = facts;
    long sum = (term + 1) * HashIndex.GOLDEN;
    for (int fact : facts) {
      sum = (sum + fact + 1) * HashIndex.GOLDEN;
      sum ^= sum >>> 29;
    }
    this.hash = (int) sum;
  }

  /** Takes the ids in any order, with repeats. */
  static Clause of(int term, int[] ids) {
    Arrays.sort(ids);
    int size = 0;
    for (int id : ids) {
      if (size == 0 || ids[size - 1] != id) {
        ids[size++] = id;
      }
    }
    return new Clause(term, size == ids.length ? ids : Arrays.copyOf(ids, size));
  }

  boolean holdsAll(int[] ids) {
    for (int fact : ids) {
      if (Arrays.binarySearch(facts, fact) < 0) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Clause clause
        && term == clause.term
        && Arrays.equals(facts, clause.facts);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}
