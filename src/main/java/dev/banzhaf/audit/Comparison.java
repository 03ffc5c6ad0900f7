package dev.banzhaf.audit;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.banzhaf.answer.Answer;
import dev.banzhaf.answer.Paging;
import dev.banzhaf.answer.Update;
import dev.banzhaf.wire.UnreadableException;
import dev.banzhaf.wire.UpdateJson;
import dev.banzhaf.wire.Wire;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Holds published records against derived updates, and names the first field that differs. */
record Comparison(Wire wire) {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final int MAX_QUOTED = 60;

  private record Difference(String field, JsonNode published, JsonNode derived) {}

  /**
   * Compares a round with the whole update derived for it.
   *
   * @param mayBeCut whether its last pages may have been written after the topic was read
   */
  void compare(Round round, Update derived, boolean mayBeCut) throws FindingException {
    boolean own = derived.engine() == Answer.ENGINE_VERSION;
    List<Update> pages = own ? Paging.pages(derived) : List.of();
    int count = own ? pages.size() : Math.max(1, round.head().pages());
    int found = round.pages().size();
    for (int i = 0; i < count; i++) {
      if (i == found && mayBeCut) {
        return;
      }
      if (i == found || (found < count && round.pages().get(i).page() > i + 1)) {
        throw round.finding(Finding.Kind.MISSING, "page " + (i + 1) + " is not there");
      }
      Update page = round.pages().get(i);
      // Where another version cut its list is its own affair.
      compare(
          round.records().get(i),
          page,
          own ? pages.get(i) : derived.withFacts(page.facts(), i + 1, count));
    }
  }

  /** Compares one record, byte for byte unless another engine version wrote it. */
  void compare(TopicRecord record, Update published, Update derived) throws FindingException {
    byte[] bytes = Objects.requireNonNull(record.value());
    if (derived.engine() == Answer.ENGINE_VERSION
        ? sameBytes(bytes, derived)
        : published.equals(derived)) {
      return;
    }
    Difference first = first("", tree(published), tree(derived));
    String field = first == null ? null : first.field();
    String detail =
        first == null
            ? "every field agrees, but these are not the bytes that the processor writes"
            : "published " + quote(first.published()) + ", derived " + quote(first.derived());
    throw new FindingException(Finding.Kind.DIFFERENT, derived, field, record, detail);
  }

  private boolean sameBytes(byte[] published, Update derived) {
    try {
      return Arrays.equals(published, wire.encodeLike(derived, published));
    } catch (UnreadableException e) {
      throw new IllegalStateException("a record that was decoded has no framing", e);
    }
  }

  private static @Nullable Difference first(String field, JsonNode published, JsonNode derived) {
    Difference first = null;
    if (published.isObject() && derived.isObject()) {
      Set<String> names = new LinkedHashSet<>();
      derived.fieldNames().forEachRemaining(names::add);
      published.fieldNames().forEachRemaining(names::add);
      for (String name : names) {
        String member = field.isEmpty() ? name : field + "." + name;
        first = first != null ? first : first(member, published.path(name), derived.path(name));
      }
    } else if (published.isArray() && derived.isArray()) {
      for (int i = 0; first == null && i < Math.max(published.size(), derived.size()); i++) {
        first = first(field + "[" + i + "]", published.path(i), derived.path(i));
      }
    } else if (!published.equals(derived)) {
      first = new Difference(field, published, derived);
    }
    return first;
  }

  private static JsonNode tree(Update update) {
    try {
      return JSON.readTree(UpdateJson.text(update));
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String quote(JsonNode node) {
    String text = node.isMissingNode() ? "nothing" : node.toString();
    return text.length() <= MAX_QUOTED ? text : text.substring(0, MAX_QUOTED) + "...";
  }
}
