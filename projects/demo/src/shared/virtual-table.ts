import { ScrollingModule } from '@angular/cdk/scrolling';
import { ChangeDetectionStrategy, Component, input } from '@angular/core';
import { type Params, RouterLink } from '@angular/router';

export interface Column<Row> {
  label: string;
  text(row: Row): string;
  /** `name` is wide, `number` aligns right, and `extra` is left out on a phone. */
  class?: string;
  tone?(row: Row): 'good' | 'bad';
  /** Makes the cell a link to the order book, with this query. */
  orders?(row: Row): Params;
}

/** A table of any length that renders only the rows in view. */
@Component({
  selector: 'demo-virtual-table',
  imports: [RouterLink, ScrollingModule],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './virtual-table.css',
  template: `
    @if (rows().length) {
      <div role="table" [attr.aria-label]="label()" [attr.aria-rowcount]="rows().length + 1">
        <div role="row" class="head" aria-rowindex="1">
          @for (column of columns(); track column) {
            <span role="columnheader" [class]="column.class">{{ column.label }}</span>
          }
        </div>
        <cdk-virtual-scroll-viewport
          role="rowgroup"
          tabindex="0"
          itemSize="34"
          [attr.aria-label]="label()"
          [style.height.px]="height()"
        >
          <div
            *cdkVirtualFor="let row of rows(); let index = index"
            role="row"
            [attr.aria-rowindex]="index + 2"
            [class.changed]="changed()?.has(row)"
            [attr.aria-description]="changed()?.has(row) ? 'Changed' : null"
          >
            @for (column of columns(); track column) {
              <span role="cell" [class]="[column.class ?? '', column.tone?.(row) ?? ''].join(' ')">
                @if (column.orders) {
                  <a routerLink="/orders" [queryParams]="column.orders(row)">
                    {{ column.text(row) }}
                  </a>
                } @else {
                  {{ column.text(row) }}
                }
              </span>
            }
          </div>
        </cdk-virtual-scroll-viewport>
      </div>
    } @else {
      <p class="empty" [style.height.px]="height() + 34">{{ whenEmpty() }}</p>
    }
  `,
})
export class VirtualTable<Row> {
  readonly label = input.required<string>();
  readonly rows = input.required<readonly Row[]>();
  readonly columns = input.required<readonly Column<Row>[]>();
  readonly whenEmpty = input.required<string>();
  readonly height = input(374);
  /** The rows to highlight. */
  readonly changed = input<ReadonlySet<Row>>();
}
