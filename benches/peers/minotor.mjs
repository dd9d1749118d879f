// @ts-check
// Earliest arrivals at all stops of a GTFS feed in minotor.
//
// Usage: node minotor.mjs file|query FEED.zip YYYY-MM-DD STOP SECONDS
// Prints one JSON object: the seconds that the job took, and how many stops were reached.

import { Query, Router, Time } from "minotor";
import { GtfsParser } from "minotor/parser";

/** Enough for the compiler to have optimised the search before the median run. */
const QUERY_REPEATS = 31;
/** Its search ends by itself once a further ride reaches no stop sooner. */
const MOST_CHANGES = 20;

async function main() {
  const [job, feed, date, source, start] = process.argv.slice(2);
  const started = performance.now();
  const { timetable, stopsIndex } = await new GtfsParser(feed).parse(new Date(`${date}T00:00:00`));
  const router = new Router(timetable, stopsIndex);
  const query = new Query.Builder()
    .from(source)
    .to([])
    .departureTime(Time.fromSeconds(Number(start)))
    .maxTransfers(MOST_CHANGES)
    .build();
  const value = router.route(query).earliestArrivals.size;
  let milliseconds = performance.now() - started;
  if (job === "query") {
    const times = Array.from({ length: QUERY_REPEATS }, () => {
      const before = performance.now();
      router.route(query);
      return performance.now() - before;
    });
    milliseconds = times.sort((a, b) => a - b)[QUERY_REPEATS >> 1];
  }
  const peakBytes = process.resourceUsage().maxRSS * 1024;
  console.log(JSON.stringify({ seconds: milliseconds / 1000, value, peak_bytes: peakBytes }));
}

await main();
