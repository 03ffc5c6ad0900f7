package dev.banzhaf.source.file;

import dev.banzhaf.answer.Event;
import dev.banzhaf.answer.KeyedEvent;
import dev.banzhaf.source.file.Gathering.Source;
import java.text.Normalizer;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Warns of ids that look the same and are not: Unicode can store é as one character or as two, and
 * a Mac often chooses the second.
 */
final class Spellings {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{M}\\p{N}]+");

  private record Spelling(String id, Source source) {}

  private Spellings() {}

  /** One warning at most for answers, and one for facts. */
  static void report(List<Source> sources, Consumer<String> warnings) {
    twins(sources, "answer", keyed -> Stream.of(keyed.answer())).ifPresent(warnings);
    twins(sources, "fact", Spellings::facts).ifPresent(warnings);
  }

  /** An export is read in one form, which joins what its database holds apart. */
  static Optional<String> joinedIn(String export) {
    if (isComposed(export)) {
      return Optional.empty();
    }
    Map<String, String> first = new HashMap<>();
    return WORD.matcher(export)
        .results()
        .map(MatchResult::group)
        .filter(word -> !first.computeIfAbsent(composed(word), key -> word).equals(word))
        .findFirst()
        .map(
            word ->
                Fault.quote(composed(word))
                    + " is there in two Unicode normalisations, and they are read as one");
  }

  private static Optional<String> twins(
      List<Source> sources, String kind, Function<KeyedEvent, Stream<String>> ids) {
    // Nearly every id is composed already, so only the others are remembered.
    Set<String> suspects = new HashSet<>();
    for (Source source : sources) {
      ids.apply(source.keyed())
          .filter(id -> !isComposed(id))
          .forEach(id -> suspects.add(composed(id)));
    }
    Map<String, Spelling> first = new HashMap<>();
    for (Source source : suspects.isEmpty() ? List.<Source>of() : sources) {
      for (String id :
          ids.apply(source.keyed()).filter(id -> suspects.contains(composed(id))).toList()) {
        Spelling earlier = first.putIfAbsent(composed(id), new Spelling(id, source));
        if (earlier != null && !earlier.id.equals(id)) {
          return Optional.of(
              ("%s: the %s %s is also in %s with another Unicode normalisation, such as an accent"
                      + " stored apart from its letter; they count as two %ss")
                  .formatted(source.place(), kind, Fault.quote(id), earlier.source.place(), kind));
        }
      }
    }
    return Optional.empty();
  }

  private static Stream<String> facts(KeyedEvent keyed) {
    Event event = keyed.event();
    return event == null
        ? Stream.empty()
        : Stream.concat(
                event.allClauses(),
                Stream.of(event.exogenous(), event.facts(), event.chances().keySet()))
            .flatMap(Collection::stream);
  }

  /** No character before the first combining accent is ever changed, which is quick to see. */
  private static boolean isComposed(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) >= 0x300) {
        return Normalizer.isNormalized(text, Normalizer.Form.NFC);
      }
    }
    return true;
  }

  private static String composed(String text) {
    return isComposed(text) ? text : Normalizer.normalize(text, Normalizer.Form.NFC);
  }
}
