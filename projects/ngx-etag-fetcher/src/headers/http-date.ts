const MONTHS = 'janfebmaraprmayjunjulaugsepoctnovdec';
const IMF_OR_RFC_850 =
  /^[a-z]{3,9}, (\d\d)[ -]([a-z]{3})[ -](\d\d|\d{4}) (\d\d):(\d\d):(\d\d) gmt$/;
const ASCTIME = /^([a-z]{3}) ([a-z]{3}) ([ \d]?\d) (\d\d:\d\d:\d\d) (\d{4})$/;

/** The pages of a list, and the polls of a window, repeat the same few dates. */
const recent = /* @__PURE__ */ new Map<string | null, number>();

/**
 * Reads the three date formats of RFC 9110 §5.6.7. `Date.parse` will not do: it takes `0` for the
 * year 2000, and reads asctime in the local time zone.
 */
export function parseHttpDate(text: string | null, now: number): number | undefined {
  if (!text || recent.has(text)) return recent.get(text);
  const match = IMF_OR_RFC_850.exec(
    text
      .trim()
      .toLowerCase()
      .replace(ASCTIME, (_, weekday, month, day: string, time, year) =>
        [weekday + ',', day.trim().padStart(2, '0'), month, year, time, 'gmt'].join(' '),
      ),
  );
  if (!match) return undefined;
  const [day, , written, hour, minute, second] = match.slice(1).map(Number) as Six<number>;
  const month = MONTHS.indexOf(match[2]!) / 3;
  // A two-digit year is the latest such year that is at most 50 years ahead.
  const latest = new Date(now).getUTCFullYear() + 50;
  const year = match[3]!.length > 2 ? written : latest - ((latest - written) % 100);
  const time = new Date(Date.UTC(year, month, day, hour, minute));
  const isValid =
    time.getUTCMonth() === month && time.getUTCDate() === day && minute < 60 && second < 61;
  if (!isValid) return undefined;
  if (recent.size > 16) recent.clear();
  if (year === written) recent.set(text, +time + second * 1000);
  return +time + second * 1000;
}

type Six<T> = [T, T, T, T, T, T];
