/**
 * Shapley values and powers at any chances, for the tests and the benchmark to hold the engine
 * against. These methods share no code with it.
 */
package dev.banzhaf.reference;
