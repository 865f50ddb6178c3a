import { FIRST_CHARACTER_ID } from '../routes/world';

export interface Pilot {
  id: number;
  name: string;
}

/** Invented characters. */
export const PILOTS = [
  { id: FIRST_CHARACTER_ID, name: 'Kalor Venmi' },
  { id: FIRST_CHARACTER_ID + 1, name: 'Selny Thabra' },
] as const satisfies readonly Pilot[];

export function subjectOf(characterId: number | string): string {
  return `CHARACTER:EVE:${characterId}`;
}

export function pilotOf(subject: string | undefined): Pilot | undefined {
  return PILOTS.find(({ id }) => subjectOf(id) === subject);
}
