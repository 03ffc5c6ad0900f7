/**
 * Counted work. A round ends after a number of units and never after a time, so that it yields the
 * same on any machine, and an audit can derive it again.
 *
 * <p>Read {@code Agenda} before any other part of the engine: nearly every loop there is queued on
 * one. {@code IntList} and {@code HashIndex} are the collections that those loops use in place of
 * boxed ones.
 */
@Internal
package dev.banzhaf.engine.work;

import dev.banzhaf.internal.Internal;
