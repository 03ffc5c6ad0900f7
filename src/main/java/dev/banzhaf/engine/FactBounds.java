package dev.banzhaf.engine;

import java.math.BigDecimal;
import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/**
 * What is proven about one fact.
 *
 * @param fact the fact's id
 * @param rank its place from 1, shared by facts that are proven equal
 * @param lower at most the fact's power under its {@link Measure}, in at most 20 digits
 * @param upper at least its power, in at most 20 digits
 * @param shareLower at most its share of the sum of all values
 * @param shareUpper at least that share
 * @param value its Banzhaf value, the power times 2^(n-1). Null when that is not known, and unless
 *     the answer is a lineage under {@link Measure#BANZHAF} with every chance 1/2
 */
public record FactBounds(
    String fact,
    int rank,
    BigDecimal lower,
    BigDecimal upper,
    double shareLower,
    double shareUpper,
    @Nullable BigInteger value) {}
