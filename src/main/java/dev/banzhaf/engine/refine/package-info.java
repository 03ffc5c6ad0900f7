/**
 * The anytime loop: check the goal, work on the bounds that are in its way, and check again. The
 * paper's ExaBan, AdaBan and IchiBan differ here only in their stopping rule.
 *
 * <p>{@code Tasks} picks the next task from the tree's state alone. {@code GoalCheck} hands out
 * turns. A turn is an {@code OrderTask}, a {@code ProbeTask}, or some {@code BranchTask}s and then
 * a {@code BranchBoundsTask}. {@code PrecisionTask} solves a core again with more bits. Each new
 * bound is intersected with the last, so no interval widens between two edits.
 */
@Internal
package dev.banzhaf.engine.refine;

import dev.banzhaf.internal.Internal;
