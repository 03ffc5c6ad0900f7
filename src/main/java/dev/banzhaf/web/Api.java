package dev.banzhaf.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.banzhaf.answer.Update;
import dev.banzhaf.engine.Measure;
import dev.banzhaf.web.Subscribers.Feed;
import dev.banzhaf.wire.UnreadableException;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.NotFoundResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The routes under {@code /api}. An id is always a query parameter, because no encoding gets an id
 * such as {@code ..} through a browser or a proxy as part of a path.
 */
record Api(Dashboard dashboard) {
  /** Also how a subscriber, and the server, notice that the other has gone. */
  private static final Duration HEARTBEAT = Duration.ofSeconds(3);

  /** The page draws four bars, and needs the fifth fact to tell whether the fourth is tied. */
  private static final int FEATURED_FACTS = 5;

  private enum View {
    ANSWERS,
    ANSWER,
    REJECTS
  }

  private enum Format {
    JSON,
    CSV
  }

  record Featured(
      String answer,
      Update.Status status,
      List<Update.Entry> facts,
      @JsonUnwrapped Update.@Nullable Aggregated aggregated,
      @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Measure measure) {}

  /** Updates, and whether their CSV needs the columns of those that are not plain. */
  private record Download(Bodies.Updates updates, boolean wide) {}

  Map<String, Handler> routes() {
    return Map.of(
        "/api/status", request -> Bodies.json(request, dashboard.status()),
        "/api/answers", this::answers,
        "/api/answer", request -> Bodies.json(request, answer(new Parameters(request))),
        "/api/history", this::history,
        "/api/rejects", request -> Bodies.json(request, dashboard.rejects().current().latest()),
        "/api/download", this::download,
        "/api/events", this::events);
  }

  private void answers(Context request)
      throws IOException, InterruptedException, UnreadableException {
    Selection selection = Selection.of(new Parameters(request));
    AnswerTable table = dashboard.answers().current();
    AnswerTable.Page page = table.page(selection);
    List<String> ids = page.rows().stream().map(AnswerTable.Row::answer).toList();
    Bodies.json(
        request,
        new TreeMap<>(Map.of("total", page.total(), "start", page.start(), "limit", page.limit())),
        writer -> write(table, ids, writer));
  }

  private Update answer(Parameters parameters) throws InterruptedException, UnreadableException {
    String id = parameters.id();
    OptionalLong sequence = parameters.number("sequence", 1, Long.MAX_VALUE);
    int page = (int) parameters.number("page", 1, Integer.MAX_VALUE).orElse(1);
    if (sequence.isPresent()) {
      return dashboard.history().round(id, sequence.getAsLong(), page);
    }
    return dashboard
        .answers()
        .current()
        .get(id)
        .orElseThrow(() -> new NotFoundResponse("there is no answer with this id"));
  }

  private void history(Context request)
      throws IOException, InterruptedException, UnreadableException {
    String id = new Parameters(request).id();
    Bodies.json(request, dashboard.history().chart(id));
  }

  private void download(Context request)
      throws IOException, InterruptedException, UnreadableException {
    Parameters parameters = new Parameters(request);
    Format format = parameters.choice("format", List.of(Format.values())).orElse(Format.JSON);
    String id = parameters.text("id");
    Download download = id == null ? selected(parameters) : pages(answer(parameters));
    String name = id == null ? "answers" : id.replaceAll("[^A-Za-z0-9_]+", "-");
    request.header(
        "Content-Disposition",
        "attachment; filename=\"banzhaf-%.100s.%s\""
            .formatted(name, format.name().toLowerCase(Locale.ROOT)));
    if (format == Format.CSV) {
      Bodies.csv(request, download.updates(), download.wide());
    } else {
      Bodies.json(request, Map.of(), download.updates());
    }
  }

  private Download selected(Parameters parameters) throws InterruptedException {
    Selection selection = Selection.of(parameters);
    AnswerTable table = dashboard.answers().current();
    Bodies.Updates updates =
        writer -> {
          for (List<String> ids = table.idsAfter("", selection);
              !ids.isEmpty();
              ids = table.idsAfter(ids.get(ids.size() - 1), selection)) {
            write(table, ids, writer);
          }
        };
    return new Download(updates, !table.arePlain(selection));
  }

  private Download pages(Update first) {
    Bodies.Updates updates =
        writer -> {
          writer.accept(first);
          for (int page = first.page() + 1; page <= first.pages(); page++) {
            writer.accept(dashboard.history().round(first.answer(), first.sequence(), page));
          }
        };
    return new Download(updates, !first.isPlain());
  }

  /** Leaves out an answer that has been deleted since it was listed. */
  private static void write(AnswerTable table, List<String> ids, IOConsumer<Update> writer)
      throws IOException {
    for (String id : ids) {
      Optional<Update> update = table.get(id);
      if (update.isPresent()) {
        writer.accept(update.get());
      }
    }
  }

  private void events(Context request) throws IOException, InterruptedException {
    Parameters parameters = new Parameters(request);
    List<Feed> feeds = new ArrayList<>();
    feeds.add(new Feed("status", dashboard::status, dashboard::status, HEARTBEAT));
    View view = parameters.choice("view", List.of(View.values())).orElse(View.ANSWERS);
    feeds.addAll(feeds(view, parameters));
    dashboard.subscribers().serve(request, feeds);
  }

  private List<Feed> feeds(View view, Parameters parameters) {
    TopicMirror<AnswerTable> answers = dashboard.answers();
    return switch (view) {
      case ANSWERS -> {
        Selection selection = Selection.of(parameters);
        yield List.of(
            feed("answers", answers, table -> table.page(selection)),
            feed("featured", answers, table -> table.featured().map(Api::head).orElse(null)));
      }
      case ANSWER -> {
        String id = parameters.id();
        yield List.of(feed("answer", answers, table -> table.get(id).orElse(null)));
      }
      case REJECTS -> List.of(feed("rejects", dashboard.rejects(), RejectLog::latest));
    };
  }

  private static <S extends TopicMirror.Sink> Feed feed(
      String event, TopicMirror<S> mirror, Function<S, @Nullable Object> snapshot) {
    return new Feed(event, mirror::version, () -> snapshot.apply(mirror.sink()), null);
  }

  private static Featured head(Update update) {
    List<Update.Entry> facts = update.facts().stream().limit(FEATURED_FACTS).toList();
    return new Featured(
        update.answer(), update.status(), facts, update.aggregated(), AnswerTable.measure(update));
  }
}
