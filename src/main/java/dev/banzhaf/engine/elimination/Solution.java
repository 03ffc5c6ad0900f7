package dev.banzhaf.engine.elimination;

import java.util.List;

/**
 * A solved formula.
 *
 * @param fails Q, the chance that no row holds
 * @param drops for each input, Q with it absent less Q with it present
 */
public record Solution<N>(N fails, List<N> drops) {}
