package dev.banzhaf.engine.ranking;

/**
 * What is proven of one listed fact, or of all.
 *
 * @param ordered no fact can exceed one listed ahead of it by more than epsilon allows
 * @param orderedAcrossScopes at least no fact of another {@link Place#scope} can
 * @param certain none can exceed it at all
 * @param tight every listed interval is tight
 * @param exact every listed power is known
 */
public record Verdict(
    boolean ordered, boolean orderedAcrossScopes, boolean certain, boolean tight, boolean exact) {
  public static final Verdict ALL = new Verdict(true, true, true, true, true);

  Verdict and(Verdict other) {
    boolean across = orderedAcrossScopes && other.orderedAcrossScopes;
    boolean sure = certain && other.certain;
    return new Verdict(
        ordered && other.ordered, across, sure, tight && other.tight, exact && other.exact);
  }
}
