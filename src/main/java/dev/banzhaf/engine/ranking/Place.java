package dev.banzhaf.engine.ranking;

import dev.banzhaf.engine.arithmetic.Real;
import dev.banzhaf.engine.dtree.Core;
import dev.banzhaf.engine.dtree.Node;
import org.jspecify.annotations.Nullable;

/**
 * Where a subtree stands, as far as that lets loose factors cancel.
 *
 * <p>An unsolved core's Q is a factor of every power in it, and beside it under an OR. That part of
 * the tree is a <em>scope</em>. Say Q is in [0.1, 0.2], and two facts have the powers 3Q and 2Q.
 * Their intervals [0.3, 0.6] and [0.2, 0.4] overlap. But Q is one number, so the first may be taken
 * at Q's upper end too: its lower bound times the <em>slack</em> 0.2 / 0.1 is 0.6, above 0.4.
 *
 * @param scope the nearest OR or core above it whose chance of failing is loose
 * @param slack hi / lo of that chance, times those of the scopes above, rounded down
 * @param core the core above it, if any
 * @param input the input of that core that holds it
 */
public record Place(@Nullable Node scope, long slack, @Nullable Core core, int input) {
  static final Place TOP = new Place(null, Real.ONE, null, 0);

  Place within(Node node, long moreSlack) {
    return moreSlack <= Real.ONE
        ? this
        : new Place(node, Real.times(slack, moreSlack, false), core, input);
  }
}
