package dev.banzhaf.engine;

import org.jspecify.annotations.Nullable;

/**
 * The greatest upper bound among the facts behind some place in a list, and that of other frames.
 */
final class RivalBound {
  private long first;
  private @Nullable Node firstFrame;
  private long second;

  void add(long bound, @Nullable Node frame) {
    if (frame == firstFrame) {
      first = Math.max(first, bound);
    } else if (bound > first) {
      second = first;
      first = bound;
      firstFrame = frame;
    } else {
      second = Math.max(second, bound);
    }
  }

  long most() {
    return first;
  }

  /** Whether none of them can exceed the candidate by more than a factor. */
  boolean isWithin(Candidate ahead, long factor) {
    return first <= Real.times(ahead.floorIn(firstFrame), factor, false)
        && !crossesFrames(ahead, factor);
  }

  /** Whether a fact of another frame is in its way, which only tighter chances of failing cure. */
  boolean crossesFrames(Candidate ahead, long factor) {
    long other = firstFrame == ahead.place.frame() ? second : first;
    return other > Real.times(ahead.range.lo(), factor, false);
  }
}
