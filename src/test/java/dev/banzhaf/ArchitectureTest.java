package dev.banzhaf;

import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.banzhaf.internal.Internal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  private static final String ROOT = "dev.banzhaf.";

  /** A package may use those on later rows, and no other on its own. */
  private static final List<Set<String>> ROWS =
      List.of(
          Set.of("cli"),
          Set.of("web", "audit", "source", "embedded"),
          Set.of("stream"),
          Set.of("wire"),
          Set.of("avro"),
          Set.of("answer"),
          Set.of("engine"),
          Set.of("internal"));

  /** The same within the engine, whose own package is first. */
  private static final List<Set<String>> ENGINE_ROWS =
      List.of(
          Set.of(""),
          Set.of("sum"),
          Set.of("reading"),
          Set.of("shapley"),
          Set.of("refine", "sweep"),
          Set.of("ranking", "compile"),
          Set.of("dtree"),
          Set.of("bounds", "lineage"),
          Set.of("elimination"),
          Set.of("arithmetic", "storage"),
          Set.of("work"));

  private static final int MOST_FILES_IN_AN_ENGINE_PACKAGE = 22;

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.banzhaf");

  @Test
  void importsPointDown() {
    assertThat(PRODUCT.stream().flatMap(type -> type.getDirectDependenciesFromSelf().stream()))
        .isNotEmpty()
        .filteredOn(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
        .filteredOn(use -> !part(use.getOriginClass()).equals(part(use.getTargetClass())))
        .filteredOn(use -> row(use.getOriginClass()) >= row(use.getTargetClass()))
        .isEmpty();
  }

  @Test
  void importsPointDownWithinTheEngine() {
    assertThat(usesBetweenPackages())
        .filteredOn(use -> part(use.getOriginClass()).equals("engine"))
        .filteredOn(use -> part(use.getTargetClass()).equals("engine"))
        .isNotEmpty()
        .filteredOn(use -> engineRow(use.getOriginClass()) >= engineRow(use.getTargetClass()))
        .isEmpty();
  }

  /**
   * Takes away the packages that use no other that is left. What stays is on a cycle, or above one.
   */
  @Test
  void noPackagesUseEachOtherInACycle() {
    Map<String, Set<String>> uses = new TreeMap<>();
    for (Dependency use : usesBetweenPackages()) {
      uses.computeIfAbsent(use.getOriginClass().getPackageName(), from -> new TreeSet<>())
          .add(use.getTargetClass().getPackageName());
    }
    assertThat(uses).isNotEmpty();
    for (int left = uses.size(); left > 0; left--) {
      uses.values().forEach(targets -> targets.retainAll(uses.keySet()));
      uses.values().removeIf(Set::isEmpty);
    }
    assertThat(uses).isEmpty();
  }

  @Test
  void theEnginesPackagesAreSmall() {
    Map<String, Long> files =
        PRODUCT.stream()
            .filter(type -> part(type).equals("engine") && type.isTopLevelClass())
            .collect(groupingBy(JavaClass::getPackageName, counting()));
    assertThat(files.values()).isNotEmpty().allMatch(n -> n <= MOST_FILES_IN_AN_ENGINE_PACKAGE);
  }

  @Test
  void aboveAnAnswerOnlyTheEnginesStorageIsKnown() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "engine..", ROOT + "answer..")
        .should()
        .dependOnClassesThat(
            resideInAPackage(ROOT + "engine.*..")
                .and(not(resideInAPackage(ROOT + "engine.storage"))))
        .check(PRODUCT);
  }

  @Test
  void onlyWireKnowsTheGeneratedClasses() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "wire..", ROOT + "avro..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage(ROOT + "avro..")
        .check(PRODUCT);
  }

  @Test
  void theEngineAndAnswersArePlainJava() {
    classes()
        .that()
        .resideInAnyPackage(ROOT + "engine..", ROOT + "answer..")
        .should()
        .onlyDependOnClassesThat()
        .resideInAnyPackage(ROOT + ".", "java..", "org.jspecify..")
        .check(PRODUCT);
  }

  /** Any of these would make an update something that an audit cannot derive again. */
  @Test
  void theEngineAndAnswersSeeNoClockFileOrChance() {
    noClasses()
        .that()
        .resideInAnyPackage(ROOT + "engine..", ROOT + "answer..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(
            "java\\.(time|net|nio\\.file|nio\\.channels)\\..*|java\\.io\\.File.*|.*\\.(ThreadLocal|Secure)Random")
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Math.class, "random")
        .orShould()
        .callMethod(Math.class, "log", double.class)
        .orShould()
        .callMethod(Math.class, "log1p", double.class)
        .orShould()
        .callMethod(Math.class, "log10", double.class)
        .orShould()
        .callMethod(Math.class, "exp", double.class)
        .orShould()
        .callMethod(Math.class, "expm1", double.class)
        .orShould()
        .callMethod(Math.class, "pow", double.class, double.class)
        .check(PRODUCT);
  }

  @Test
  void onlyAnAnswerTouchesATree() {
    noClasses()
        .that()
        .resideOutsideOfPackages(ROOT + "engine..", ROOT + "answer..")
        .should()
        .dependOnClassesThat()
        .areAssignableTo(ROOT + "engine.Solver")
        .check(PRODUCT);
  }

  @Test
  void anAuditHasNoMeansToWrite() {
    noClasses()
        .that()
        .resideInAPackage(ROOT + "audit..")
        .should()
        .dependOnClassesThat()
        .haveNameMatching(".*kafka\\.clients\\.producer\\..*|.*\\.KafkaStreams|.*\\.Publisher")
        .check(PRODUCT);
  }

  @Test
  void everyPackageButTheLibraryIsMarkedInternal() {
    assertThat(
            PRODUCT.stream()
                .filter(type -> !part(type).equals("avro"))
                .filter(type -> !type.getPackageName().equals(ROOT + "engine"))
                .map(JavaClass::getPackage)
                .distinct())
        .isNotEmpty()
        .allMatch(folder -> folder.isAnnotatedWith(Internal.class));
  }

  private static List<Dependency> usesBetweenPackages() {
    return PRODUCT.stream()
        .flatMap(type -> type.getDirectDependenciesFromSelf().stream())
        .filter(use -> use.getTargetClass().getPackageName().startsWith(ROOT))
        .filter(
            use ->
                !use.getTargetClass()
                    .getPackageName()
                    .equals(use.getOriginClass().getPackageName()))
        .toList();
  }

  private static int engineRow(JavaClass type) {
    return row(ENGINE_ROWS, type.getPackageName().replaceFirst(ROOT + "engine\\.?", ""));
  }

  private static String part(JavaClass type) {
    return type.getPackageName().substring(ROOT.length()).replaceFirst("\\..*", "");
  }

  private static int row(JavaClass type) {
    return row(ROWS, part(type));
  }

  private static int row(List<Set<String>> rows, String name) {
    return IntStream.range(0, rows.size())
        .filter(row -> rows.get(row).contains(name))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " has no row"));
  }
}
