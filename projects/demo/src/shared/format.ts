const money = new Intl.NumberFormat('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const whole = new Intl.NumberFormat('en');
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 3 });

export function formatIsk(amount: number | undefined): string {
  return amount === undefined ? '–' : money.format(amount);
}

export function formatCount(count: number): string {
  return whole.format(count);
}

export function formatCompact(amount: number): string {
  return compact.format(amount);
}
