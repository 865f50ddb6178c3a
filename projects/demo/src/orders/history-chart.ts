import { ChangeDetectionStrategy, Component, computed, input, linkedSignal } from '@angular/core';
import { formatCompact, formatCount, formatIsk } from '../shared/format';
import type { MarketDay } from '../shared/rows';

/** The daily average within its range. An unseen slider over it picks a day, by pointer or keys. */
@Component({
  selector: 'demo-history-chart',
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './history-chart.css',
  template: `
    @if (days()[picked()]; as day) {
      @let plot = this.plot();
      <p class="readout">
        <strong>{{ formatIsk(day.average) }} ISK</strong>
        <span class="muted">on {{ day.date }} · {{ formatCount(day.volume) }} traded</span>
      </p>
      <div class="plot">
        <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
          <path class="grid" d="M0,0H100M0,50H100M0,100H100" />
          <polygon class="range" [attr.points]="plot.range" />
          <polyline class="average" [attr.points]="plot.average" />
          <path class="cursor" [attr.d]="'M' + plot.x(picked()) + ',0V100'" />
        </svg>
        <input
          #slider
          type="range"
          aria-label="Day"
          [attr.aria-valuetext]="day.date + ': ' + formatIsk(day.average) + ' ISK'"
          [max]="days().length - 1"
          [value]="picked()"
          (input)="picked.set(slider.valueAsNumber)"
          (pointermove)="point($event.offsetX / slider.clientWidth)"
        />
        <div class="scale muted" aria-hidden="true">
          @for (price of plot.scale; track $index) {
            <span>{{ formatCompact(price) }}</span>
          }
        </div>
        <div class="row spread muted" aria-hidden="true">
          <span>{{ days()[0]?.date }}</span>
          <span>{{ days().at(-1)?.date }}</span>
        </div>
      </div>
    } @else {
      <p class="empty">Nobody has traded this item here.</p>
    }
  `,
})
export class HistoryChart {
  readonly days = input.required<readonly MarketDay[]>();

  protected readonly formatCompact = formatCompact;
  protected readonly formatCount = formatCount;
  protected readonly formatIsk = formatIsk;
  protected readonly picked = linkedSignal(() => this.days().length - 1);
  protected readonly plot = computed(() => {
    const days = this.days();
    const low = Math.min(...days.map((day) => day.lowest));
    const high = Math.max(...days.map((day) => day.highest));
    const x = (at: number): number => (100 * at) / (days.length - 1 || 1);
    const points = (field: 'average' | 'highest' | 'lowest'): string[] =>
      days.map((day, at) => `${x(at)},${(100 * (high - day[field])) / (high - low || 1)}`);
    return {
      x,
      average: points('average').join(' '),
      range: [...points('highest'), ...points('lowest').reverse()].join(' '),
      scale: [high, (high + low) / 2, low],
    };
  });

  protected point(share: number): void {
    this.picked.set(Math.round(Math.min(Math.max(share, 0), 1) * (this.days().length - 1)));
  }
}
