package dev.banzhaf.source.sql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.banzhaf.answer.Limits;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;

/** Puts names and spelled values together into ids, so that different rows never share one. */
public final class Ids {

  /** In an id that is too long, values of more characters than this are cut. */
  private static final int LONG_VALUE = 200;

  private static final int KEPT_CHARACTERS = 40;

  /** A term's id that is longer than this is replaced by a digest. */
  private static final int LONG_TERM = 32;

  private static final int TERM_DIGEST_BYTES = 15;

  private Ids() {}

  public static String table(List<String> path) {
    return path.stream().map(name -> escape(name, ":.")).collect(joining("."));
  }

  public static String answerPart(String text) {
    return escape(text, "/");
  }

  public static String answer(String prefix, List<String> values) {
    return fitted(values, parts -> uncutAnswer(prefix, parts));
  }

  public static String uncutAnswer(String prefix, List<String> values) {
    return values.stream().map(Ids::answerPart).collect(joining("/", prefix, ""));
  }

  public static String fact(String table, List<String> key) {
    return fitted(key, parts -> table + ":" + key(parts));
  }

  /** A fact's id with values for people after it, where there is room for them. */
  public static String labelled(String fact, List<String> label) {
    // No key may hold what begins a label, or two rows could come to share an id.
    boolean mistakable = fact.contains(" (") || fact.contains(" %28") || fact.contains("%25");
    String id = mistakable ? escape(fact, "(") : fact;
    String all = label.stream().map(Refusals::shortened).collect(joining(", ", id + " (", ")"));
    if (all.length() <= Limits.MAX_NAME_LENGTH) {
      return all;
    }
    return id.length() <= Limits.MAX_NAME_LENGTH ? id : cut(fact);
  }

  /** The id of the term that these texts tell from all others of its answer. */
  public static String term(List<String> texts) {
    if (texts.size() == 1 && texts.get(0).length() <= LONG_TERM) {
      return texts.get(0);
    }
    StringBuilder all = new StringBuilder();
    texts.forEach(text -> all.append(text.length()).append(':').append(text));
    return Base64.getUrlEncoder()
        .encodeToString(Arrays.copyOf(digest(all.toString()), TERM_DIGEST_BYTES));
  }

  private static String key(List<String> values) {
    return values.size() == 1
        ? values.get(0)
        : values.stream().map(value -> escape(value, ",")).collect(joining(","));
  }

  /** The id as it is if it fits; else with its long values cut; else with all cut as one. */
  private static String fitted(List<String> values, Function<List<String>, String> spell) {
    String id = spell.apply(values);
    if (id.length() > Limits.MAX_NAME_LENGTH) {
      id = spell.apply(values.stream().map(v -> v.length() > LONG_VALUE ? cut(v) : v).toList());
    }
    return id.length() > Limits.MAX_NAME_LENGTH ? spell.apply(List.of(cut(key(values)))) : id;
  }

  /** No whole value is spelled like this: any other that starts with a quote ends with one. */
  private static String cut(String value) {
    int kept = Math.min(KEPT_CHARACTERS, value.codePointCount(0, value.length()));
    String start = value.substring(0, value.offsetByCodePoints(0, kept));
    return "'" + start + "'..." + HexFormat.of().formatHex(digest(value));
  }

  private static byte[] digest(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException e) {
      throw new LinkageError("every Java has SHA-256", e);
    }
  }

  private static String escape(String text, String separators) {
    String escaped = text.replace("%", "%25");
    for (int i = 0; i < separators.length(); i++) {
      String separator = separators.substring(i, i + 1);
      if (escaped.contains(separator)) {
        escaped = escaped.replace(separator, "%%%02X".formatted((int) separator.charAt(0)));
      }
    }
    return escaped;
  }
}
