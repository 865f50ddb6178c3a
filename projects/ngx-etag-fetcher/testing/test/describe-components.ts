import { Component } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { etagResource } from 'ngx-etag-fetcher';
import { FakeClock, FakeEtagServer, provideEtagTesting } from 'ngx-etag-fetcher/testing';

@Component({ template: '{{ user.value()?.name }} {{ user.error()?.status }} {{ team.value() }}' })
class UserCard {
  user = etagResource<{ name: string; team?: number }>(() => '/api/user');
  team = etagResource<string>(() => {
    const id = this.user.value()?.team;
    return id ? `/api/teams/${id}` : undefined;
  });
}

/** The same specs run with and without zone.js. */
export function describeComponents(mode: string) {
  describe(`a component under provideEtagTesting (${mode})`, () => {
    let server: FakeEtagServer;
    let clock: FakeClock;
    beforeEach(() => {
      TestBed.configureTestingModule({ providers: [provideEtagTesting()] });
      [server, clock] = [TestBed.inject(FakeEtagServer), TestBed.inject(FakeClock)];
    });

    it('shows the change, then the failure, then the recovery', async () => {
      server.set('/api/user', { name: 'Ada' });
      const card = TestBed.createComponent(UserCard).nativeElement;
      await clock.advance();
      expect(card.textContent.trim()).toBe('Ada');
      server.set('/api/user', { name: 'Grace' });
      await clock.advance(11_000);
      expect(card.textContent.trim()).toBe('Grace');
      server.fail('/api/user');
      await clock.advance(11_000);
      expect(card.textContent.trim()).toBe('Grace 503');
      server.recover();
      await clock.advance(11_000);
      expect(card.textContent.trim()).toBe('Grace');
    });

    it('loads a resource that depends on another in one advance', async () => {
      server.set('/api/user', { name: 'Ada', team: 7 });
      server.set('/api/teams/7', 'Engines');
      const card = TestBed.createComponent(UserCard).nativeElement;
      await clock.advance();
      expect(card.textContent).toContain('Engines');
    });

    it('becomes stable with its data, without the clock', async () => {
      server.set('/api/user', { name: 'Ada' });
      const fixture = TestBed.createComponent(UserCard);
      fixture.autoDetectChanges();
      await fixture.whenStable();
      expect(fixture.nativeElement.textContent).toContain('Ada');
    });
  });
}
