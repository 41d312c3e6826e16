import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.StringJoiner;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.DocIdSetIterator;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.PrefixQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.ScoreMode;
import org.apache.lucene.search.Scorer;
import org.apache.lucene.store.MMapDirectory;

/**
 * Search FOLDER loads an index into RAM, then answers each line of its input with a line of numbers.
 *
 * <pre>
 * warm NANOSECONDS PREFIX...   nothing, after running the queries for about that long
 * time PREFIX...               the nanoseconds that each takes to count its matches
 * answer PREFIX                the matching ids
 * </pre>
 */
final class Search {
  private static final int WARM_PASSES = 10;

  /** Every count goes here, so that the JIT cannot drop the work. */
  static volatile int lastCount;

  private final IndexSearcher searcher;

  private Search(Path folder) throws IOException {
    MMapDirectory directory = new MMapDirectory(folder);
    directory.setPreload(true);
    DirectoryReader reader = DirectoryReader.open(directory);
    if (reader.leaves().size() != 1) {
      throw new IOException(folder + " has " + reader.leaves().size() + " segments, not one");
    }
    searcher = new IndexSearcher(reader);
    searcher.setQueryCache(null);
  }

  public static void main(String[] arguments) throws IOException {
    Search search = new Search(Path.of(arguments[0]));
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.US_ASCII));
    for (String request; (request = requests.readLine()) != null; ) {
      List<String> words = Arrays.asList(request.split(" "));
      StringJoiner reply = new StringJoiner(" ");
      switch (words.get(0)) {
        case "warm" -> search.warm(Long.parseLong(words.get(1)), words.subList(2, words.size()));
        case "time" -> {
          for (String prefix : words.subList(1, words.size())) {
            reply.add(Long.toString(search.time(prefix)));
          }
        }
        case "answer" -> search.answer(words.get(1), reply);
        default -> throw new IOException("unknown request " + words.get(0));
      }
      System.out.println(reply);
    }
  }

  /**
   * Gives each query an equal share of the time, not an equal number of runs: the code that runs
   * once a query needs many thousands of calls to be compiled, and only the cheap queries afford them.
   */
  private void warm(long nanoseconds, List<String> prefixes) throws IOException {
    long share = nanoseconds / WARM_PASSES / prefixes.size();
    for (int pass = 0; pass < WARM_PASSES; pass++) {
      for (String prefix : prefixes) {
        for (long spent = 0; spent <= share; ) {
          spent += time(prefix);
        }
      }
    }
  }

  private long time(String prefix) throws IOException {
    long start = System.nanoTime();
    lastCount = searcher.count(query(prefix));
    return System.nanoTime() - start;
  }

  private void answer(String prefix, StringJoiner reply) throws IOException {
    Scorer matches = searcher.createWeight(searcher.rewrite(query(prefix)), ScoreMode.COMPLETE_NO_SCORES, 1)
        .scorer(searcher.getIndexReader().leaves().get(0));
    if (matches == null) {
      return;
    }
    DocIdSetIterator ids = matches.iterator();
    for (int id; (id = ids.nextDoc()) != DocIdSetIterator.NO_MORE_DOCS; ) {
      reply.add(Integer.toString(id));
    }
  }

  private static Query query(String prefix) {
    return new PrefixQuery(new Term(Build.FIELD, prefix));
  }
}
