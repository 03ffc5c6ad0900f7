package dev.banzhaf.bench.engine;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.banzhaf.engine.Shapes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The generated lineages on which time should grow about as size does. */
enum Huge {
  HIERARCHICAL("76,000 hierarchical clauses with 190,000 facts", 76_000),
  CHAIN("A chain of 100,000 two-fact clauses", 100_000);

  final String title;
  final int clauses;

  Huge(String title, int clauses) {
    this.title = title;
    this.clauses = clauses;
  }

  String id(int size) {
    return (this == CHAIN ? "chain-" : "hierarchical-") + size;
  }

  Workload write(int size, Path folder) throws IOException {
    List<List<String>> lineage = this == CHAIN ? Shapes.chain(size) : Shapes.hierarchical(size);
    Path file = folder.resolve(id(size) + ".json");
    new ObjectMapper().writeValue(file.toFile(), lineage);
    return new Workload(id(size), file, Lineage.of(lineage), -1, null);
  }
}
