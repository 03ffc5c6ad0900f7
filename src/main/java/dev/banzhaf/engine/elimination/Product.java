package dev.banzhaf.engine.elimination;

/**
 * One step of a {@link ContractionPlan}: multiply two tables, and sum out the variables that the
 * result lacks.
 *
 * <p>Together the tables range over {@code arity} variables, one for each bit of a cell's index in
 * their union. A table's mask says which of those bits it has. With x, y and z as the bits 100, 010
 * and 001, the product {@code result[y,z] = sum over x of left[x,y] * right[x,z]} has the masks
 * 011, 110 and 101.
 */
record Product(
    int result, int resultMask, int left, int leftMask, int right, int rightMask, int arity) {}
