package dev.banzhaf.wire;

import static dev.banzhaf.wire.Samples.EVENT;
import static dev.banzhaf.wire.Samples.SUM_EVENT;
import static dev.banzhaf.wire.Samples.UPDATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.banzhaf.Program;
import dev.banzhaf.StandInRegistry;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Damaged records give a value or a refusal, in a heap too small for any declared size. */
class DecoderMutationTest {
  private static final int MUTANTS = 30_000;

  /** Lengths near 2^31 and 2^63, negative ones, bad UTF-8, and JSON that opens or escapes. */
  private static final List<byte[]> SPLICES =
      List.of(
          HexFormat.of().parseHex("feffffff0f"),
          HexFormat.of().parseHex("80808040"),
          HexFormat.of().parseHex("feffffffffffffffff01"),
          HexFormat.of().parseHex("ffffffffffffffffff01"),
          HexFormat.of().parseHex("eda080"),
          "[".repeat(2_000).getBytes(UTF_8),
          "{\"a\":".repeat(100).getBytes(UTF_8),
          "9".repeat(2_000).getBytes(UTF_8),
          "e999999999".getBytes(UTF_8),
          "\\ud800".getBytes(UTF_8),
          "null".getBytes(UTF_8));

  private interface Decoder<T> {
    T decode(byte[] record) throws UnreadableException;
  }

  @Test
  void everyMutantIsReadOrRefused() {
    List<String> lines =
        Program.run("", Program.java("-Xmx32m", getClass().getName())).output().lines().toList();

    assertThat(lines).hasSize(8).allMatch(line -> line.matches(".*: \\d{3,} read, \\d{5} refused"));
  }

  public static void main(String[] args) throws UnreadableException {
    try (StandInRegistry registry = new StandInRegistry()) {
      Wire confluent = Samples.wire(registry.url());
      both("JSON", new Wire(null), Format.JSON, 0);
      both("single-object", new Wire(null), Format.AVRO, 0);
      // Each unknown id costs a request, and SchemaRegistryTest covers those.
      both("Confluent", confluent, Format.AVRO, Framing.Confluent.LENGTH);
    }
    Wire wire = new Wire(null);
    for (Format format : Format.values()) {
      mutate(format + " terms", SUM_EVENT, wire.eventEncoder(format, "e"), wire::decodeEvent, 0);
    }
  }

  private static void both(String name, Wire wire, Format format, int spared)
      throws UnreadableException {
    mutate(name + " event", EVENT, wire.eventEncoder(format, "e"), wire::decodeEvent, spared);
    mutate(name + " update", UPDATE, wire.updateEncoder(format, "u"), wire::decodeUpdate, spared);
  }

  private static <T> void mutate(
      String name, T sample, Encoder<T> encoder, Decoder<T> decoder, int spared)
      throws UnreadableException {
    Random random = new Random(name.hashCode());
    int read = 0;
    for (int i = 0; i < MUTANTS; i++) {
      byte[] mutant = encoder.encode(sample);
      for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
        mutant = edit(mutant, spared, random);
      }
      T value;
      try {
        value = decoder.decode(mutant);
      } catch (UnreadableException e) {
        assertThat(e.reason()).hasSizeBetween(10, 2_000).doesNotContain("\n", "Exception", "`com.");
        continue;
      } catch (RuntimeException | Error e) {
        throw new AssertionError(name + " " + HexFormat.of().formatHex(mutant), e);
      }
      read++;
      if (!value.toString().contains("Infinity")) { // JSON has no way to write it
        assertThat(decoder.decode(encoder.encode(value))).isEqualTo(value);
      }
    }
    System.out.println(name + ": " + read + " read, " + (MUTANTS - read) + " refused");
  }

  /** Replaces a short stretch, or all from some place on, by nothing, noise or a splice. */
  private static byte[] edit(byte[] record, int spared, Random random) {
    int from = random.nextInt(spared, record.length + 1);
    int to =
        random.nextInt(10) == 0 ? record.length : Math.min(record.length, from + random.nextInt(3));
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(record, 0, from);
    switch (random.nextInt(4)) {
      case 0 -> out.writeBytes(SPLICES.get(random.nextInt(SPLICES.size())));
      case 1 -> out.write(random.nextInt(256));
      case 2 -> {
        for (int i = from; i < to; i++) {
          out.write(record[i] ^ (1 << random.nextInt(8)));
        }
      }
      default -> {}
    }
    out.write(record, to, record.length - to);
    return out.toByteArray();
  }
}
