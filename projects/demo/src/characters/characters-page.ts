import { ChangeDetectionStrategy, Component, inject, signal } from '@angular/core';
import { SsoService } from 'ngx-etag-fetcher/sso';
import { settings } from '../settings';
import { CharacterSheet } from './character-sheet';

@Component({
  selector: 'demo-characters-page',
  imports: [CharacterSheet],
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { class: 'page' },
  template: `
    <div class="row spread">
      <h1>Characters</h1>
      @if (sso.accounts().length) {
        <div class="row">
          @for (account of sso.accounts(); track account.id) {
            <button
              type="button"
              [attr.aria-pressed]="account.id === sso.active()?.id"
              (click)="sso.switchTo(account.id)"
            >
              {{ account.name }}
            </button>
          }
          <button type="button" (click)="signIn()">Add a character</button>
          @if (sso.active()) {
            <button type="button" (click)="attempt(sso.logout())">Sign out</button>
          }
        </div>
      }
    </div>
    @if (failure() ?? sso.error(); as error) {
      <p class="notice bad" role="alert">{{ error.message }}</p>
    }
    @let active = sso.active();
    @if (active && !active.needsLogin) {
      <demo-character-sheet [characterId]="+active.id" />
    } @else {
      <div class="card">
        <div class="empty">
          <h2>{{ active ? 'This login has ended' : 'No character is active' }}</h2>
          @if (canSignIn) {
            <p>Sign in to see a character's wallet, transactions and assets, kept live.</p>
            <button type="button" class="primary" (click)="signIn()">Sign in</button>
          } @else {
            <p>To sign in, start the demo with the --client-id of your EVE application.</p>
          }
        </div>
      </div>
    }
  `,
})
export class CharactersPage {
  protected readonly sso = inject(SsoService);
  protected readonly canSignIn = !!settings.clientId;
  protected readonly failure = signal<Error | undefined>(undefined);

  protected signIn(): void {
    this.attempt(this.sso.login());
  }

  protected attempt(action: Promise<unknown>): void {
    this.failure.set(undefined);
    action.catch((error: Error) => this.failure.set(error));
  }
}
