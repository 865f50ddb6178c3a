import { ChangeDetectionStrategy, Component, computed } from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { etagEvents } from 'ngx-etag-fetcher';
import { filter, scan } from 'rxjs';
import { formatCount } from '../shared/format';

const NONE = { ok: 0, notModified: 0, savedBytes: 0 };

/** This tab's reads since it was opened, from the library's event stream. */
@Component({
  selector: 'demo-traffic-panel',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'region', 'aria-label': 'Traffic' },
  styles: `
    .figures {
      justify-content: space-between;
      column-gap: 12px;
    }
    dd {
      font-size: 16px;
    }
  `,
  template: `
    <h2>Traffic</h2>
    <dl class="figures">
      <div>
        <dt>200s</dt>
        <dd>{{ formatCount(totals().ok) }}</dd>
      </div>
      <div>
        <dt>304s</dt>
        <dd>{{ formatCount(totals().notModified) }}</dd>
      </div>
      <div>
        <dt>Saved</dt>
        <dd>{{ formatCount(kilobytes()) }} kB</dd>
      </div>
    </dl>
  `,
})
export class TrafficPanel {
  protected readonly formatCount = formatCount;
  protected readonly kilobytes = computed(() => Math.round(this.totals().savedBytes / 1000));
  protected readonly totals = toSignal(
    etagEvents().pipe(
      filter((event) => event.type === 'request'),
      filter(({ method }) => method === 'GET'),
      scan(
        (totals, { status, savedBytes }) => ({
          ok: totals.ok + Number(status === 200),
          notModified: totals.notModified + Number(status === 304),
          savedBytes: totals.savedBytes + savedBytes,
        }),
        NONE,
      ),
    ),
    { initialValue: NONE },
  );
}
