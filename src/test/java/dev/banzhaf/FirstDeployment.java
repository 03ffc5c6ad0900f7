package dev.banzhaf;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;

/**
 * The topics of a one-partition deployment, as the first release left them under {@code --goal
 * exact}. The file is never written again.
 *
 * <p>{@code plain} is {@code x y | x z}. {@code turns} is {@code a | b c | b d}, and was sent a sum
 * on the way. {@code json} and {@code avro} were sent only an aggregate. That release rejected all
 * three aggregates. {@code held} waits for the second part of a REPLACE whose first is {@code u}.
 */
public final class FirstDeployment {
  /** One record. A reject has the offset of its event, and its reason as its value. */
  public record Saved(int offset, byte[] key, byte[] value) {}

  private FirstDeployment() {}

  public static List<Saved> read(String topic) throws IOException {
    Base64.Decoder base64 = Base64.getDecoder();
    return Files.readAllLines(Path.of("src/test/resources/deployment/v1/topics.tsv")).stream()
        .map(line -> line.split("\t"))
        .filter(cells -> cells[0].equals(topic))
        .map(c -> new Saved(Integer.parseInt(c[1]), base64.decode(c[2]), base64.decode(c[3])))
        .toList();
  }
}
