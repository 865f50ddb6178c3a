import type { Column, Section, Verdict } from './section';

/** A section's figures and targets, as the docs show them. */
export function toMarkdown({ title, columns, results, verdicts }: Section): string {
  const [reference] = Object.values(results);
  const cell = (
    value: number | undefined,
    { key, withRatio }: Column,
    isFirst: boolean,
  ): string => {
    const base = reference?.[key];
    const hasRatio = withRatio && !isFirst && base && value !== undefined;
    return format(value) + (hasRatio ? ` (${(value / base).toFixed(2)}×)` : '');
  };
  const figures = table([
    ['', ...columns.map(({ heading }) => heading)],
    ...Object.entries(results).map(([name, row], at) => [
      name,
      ...columns.map((column) => cell(row[column.key], column, at === 0)),
    ]),
  ]);
  const targets = table([['Target', 'Measured', 'Holds'], ...verdicts.map(verdictRow)]);
  return `### ${title}\n\n${figures}\n${verdicts.length ? `\n${targets}\n` : ''}`;
}

function verdictRow({ target, measured, holds }: Verdict): string[] {
  return [
    target,
    format(measured),
    holds === undefined ? 'not measured' : holds ? 'yes' : '**no**',
  ];
}

function format(value: number | undefined): string {
  if (value === undefined) return '';
  const maximumFractionDigits = value >= 100 ? 0 : value >= 10 ? 1 : 2;
  return value.toLocaleString('en-US', { maximumFractionDigits });
}

function table(rows: string[][]): string {
  const widths = rows[0]!.map((_, at) => Math.max(3, ...rows.map((row) => row[at]!.length)));
  return rows
    .toSpliced(
      1,
      0,
      widths.map((width) => '-'.repeat(width)),
    )
    .map((row) => `| ${row.map((text, at) => text.padEnd(widths[at]!)).join(' | ')} |`)
    .join('\n');
}
