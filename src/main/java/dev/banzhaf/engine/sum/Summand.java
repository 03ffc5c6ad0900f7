package dev.banzhaf.engine.sum;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.compile.Rebuild;
import dev.banzhaf.engine.reading.Reading;
import dev.banzhaf.engine.reading.SummandTree;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** One lineage of a weighted sum, with its coefficient. Only {@link WeightedSum} changes it. */
public final class Summand {
  /** The work that it waits for. The order is part of the stored format. */
  enum Due {
    NOTHING,
    /** A new reading, after whatever work its tree has waiting. */
    READING,
    /** For one with no tree: a split of its levels, or a higher precision. */
    REFINEMENT
  }

  final int id;
  final Source source;
  BigDecimal coefficient = BigDecimal.ZERO;
  Reading reading = Reading.UNKNOWN;
  Due due = Due.NOTHING;

  /** Kept only while it has unsolved cores or work to do, or if it is large. */
  @Nullable SummandTree tree;

  /** About the coefficient's magnitude, as a {@link Real}. */
  long size;

  boolean removed;

  Summand(int id, Source source) {
    this.id = id;
    this.source = source;
  }

  /** Its number in storage. One that is removed gives it up. */
  public int id() {
    return id;
  }

  /** The edits that its tree has yet to take in. */
  public Rebuild.Batch waiting() {
    return tree == null ? Rebuild.Batch.NONE : tree.waiting();
  }

  /** Whether a task on its tree alone, begun with this batch, may go on after an edit. */
  public boolean outlastsEdit(Rebuild.Batch batch) {
    return !removed && tree != null && (batch.edits() > 0 || waiting().edits() == 0);
  }

  /** Whether it has a tree that numbers its facts apart from the answer's. */
  public boolean numbersApart() {
    return tree != null && !tree.isBorrowed();
  }

  /** Whether nothing is known of it yet. */
  public boolean isUnknown() {
    return reading.basis() == Reading.Basis.NONE;
  }

  /** About the most that it adds to the width of any fact's total. */
  long width() {
    return Real.times(size, reading.widest(), true);
  }
}
