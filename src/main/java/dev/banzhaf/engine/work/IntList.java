package dev.banzhaf.engine.work;

import java.util.Arrays;
import java.util.function.IntPredicate;

/** A growing list of ints. */
public final class IntList {
  private int[] items;
  private int size;

  public IntList() {
    this(8);
  }

  public IntList(int capacity) {
    items = new int[Math.max(capacity, 2)];
  }

  public static IntList of(int... items) {
    IntList list = new IntList(items.length);
    System.arraycopy(items, 0, list.items, 0, items.length);
    list.size = items.length;
    return list;
  }

  public static int[] filled(int length, int value) {
    int[] array = new int[length];
    Arrays.fill(array, value);
    return array;
  }

  /** The items that pass a test, in a new array. */
  public static int[] filter(int[] items, IntPredicate test) {
    int[] kept = new int[items.length];
    int size = 0;
    for (int item : items) {
      kept[size] = item;
      size += test.test(item) ? 1 : 0;
    }
    return Arrays.copyOf(kept, size);
  }

  public int size() {
    return size;
  }

  public boolean isEmpty() {
    return size == 0;
  }

  public int get(int index) {
    return items[index];
  }

  public void set(int index, int value) {
    items[index] = value;
  }

  public void add(int value) {
    if (size == items.length) {
      items = Arrays.copyOf(items, size * 2);
    }
    items[size++] = value;
  }

  public int removeLast() {
    return items[--size];
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  public int[] toArray() {
    return Arrays.copyOf(items, size);
  }
}
