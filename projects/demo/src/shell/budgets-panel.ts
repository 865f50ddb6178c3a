import { ChangeDetectionStrategy, Component, computed, inject } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { EsiClient } from 'ngx-etag-fetcher/esi';
import { SsoService } from 'ngx-etag-fetcher/sso';
import { Clock } from '../shared/clock';
import { formatCount } from '../shared/format';

/** What is left of ESI's limits: the public ones, and the active character's. */
@Component({
  selector: 'demo-budgets-panel',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'region', 'aria-label': 'Budgets' },
  styles: `
    li {
      margin-bottom: 8px;
      font-size: 12px;
      font-variant-numeric: tabular-nums;
    }
  `,
  template: `
    <h2>Budgets</h2>
    <ul>
      @for (budget of budgets(); track budget.name) {
        <li>
          <p class="row spread">
            {{ budget.group }}
            @if (clock.until(budget.pausedUntil); as wait) {
              <span class="bad">paused for {{ wait }}</span>
            } @else {
              <span class="muted">
                {{ formatCount(budget.remaining) }} / {{ formatCount(budget.limit) }}
              </span>
            }
          </p>
          <progress aria-hidden="true" [max]="budget.limit" [value]="budget.remaining"></progress>
        </li>
      }
    </ul>
  `,
})
export class BudgetsPanel {
  readonly #sso = inject(SsoService);
  readonly #all = toSignal(inject(EsiClient).budgets$, { initialValue: [] });

  protected readonly clock = inject(Clock);
  protected readonly formatCount = formatCount;
  protected readonly budgets = computed(() =>
    this.#all().filter(({ character }) => !character || character === this.#sso.active()?.id),
  );
}
