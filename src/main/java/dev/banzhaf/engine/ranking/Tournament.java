package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.lineage.Facts;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Finds the facts with the greatest keys without a scan. It is a binary tree in an array, in which
 * each node has the winner of its two children. Of equal keys the first name wins, so the order
 * depends on nothing but the facts and their keys.
 */
public final class Tournament {
  private static final int NOBODY = -1;

  private final Facts facts;

  /** By fact id. Its length is a power of two. */
  private @Nullable BigDecimal[] keys = new BigDecimal[1];

  /** Node i has the children 2i and 2i + 1, and fact f is node f + the number of keys. */
  private int[] winners = {NOBODY, NOBODY};

  private final BitSet stale = new BitSet();

  public Tournament(Facts facts) {
    this.facts = facts;
  }

  /** Null takes a fact out. Counts from the next {@link #replay}. */
  public void set(int fact, @Nullable BigDecimal key) {
    if (fact >= keys.length) {
      keys = Arrays.copyOf(keys, 2 * Integer.highestOneBit(fact));
      winners = new int[2 * keys.length];
      stale.set(keys.length, winners.length);
    }
    keys[fact] = key;
    stale.set(keys.length + fact);
  }

  /** Plays the matches above the changed facts again, each once. */
  public void replay() {
    for (int node = stale.length() - 1; node > 0; node = stale.previousSetBit(node - 1)) {
      int fact = node - keys.length;
      if (fact >= 0) {
        winners[node] = keys[fact] == null ? NOBODY : fact;
      } else {
        winners[node] = winners[compare(2 * node, 2 * node + 1) <= 0 ? 2 * node : 2 * node + 1];
      }
      stale.set(node / 2);
    }
    stale.clear();
  }

  /** Puts the node with the leading winner first. */
  private int compare(int node, int other) {
    int a = winners[node];
    int b = winners[other];
    if (a == NOBODY || b == NOBODY) {
      return Boolean.compare(a == NOBODY, b == NOBODY);
    }
    int byKey = Objects.requireNonNull(keys[b]).compareTo(keys[a]);
    return byKey != 0 ? byKey : facts.get(a).name().compareTo(facts.get(b).name());
  }

  /** Gives the facts in order, for as long as no key changes. */
  public final class Walk {
    private final PriorityQueue<Integer> nodes = new PriorityQueue<>(Tournament.this::compare);

    public Walk() {
      offer(1);
    }

    /** Null when no fact is left. */
    public @Nullable BigDecimal nextKey() {
      return nodes.isEmpty() ? null : keys[winners[nodes.element()]];
    }

    /** All who lost to the next fact are left to follow it. */
    public int next() {
      int top = nodes.remove();
      for (int node = keys.length + winners[top]; node != top; node /= 2) {
        offer(node ^ 1);
      }
      return winners[top];
    }

    private void offer(int node) {
      if (winners[node] != NOBODY) {
        nodes.add(node);
      }
    }
  }
}
