package dev.banzhaf.engine;

import dev.banzhaf.engine.storage.ByteReader;
import dev.banzhaf.engine.storage.ByteWriter;
import dev.banzhaf.engine.storage.PagedRecords;

/** The work on an answer, which goes on one round at a time. */
sealed interface Rounds permits Scheduler, SumScheduler {
  Ranking run(Policy policy, Effort effort);

  /** About the heap of the work, without the input. */
  long heapBytes();

  /** Writes the records that changed, and adds the rest to {@code root}. */
  void save(PagedRecords records, ByteWriter root);

  /** For one that is new, and whose input has just been loaded. */
  void load(PagedRecords records, ByteReader root);
}
