/** One request and its answer, as the server saw them. Absent headers are empty. */
export interface Exchange {
  method: string;
  path: string;
  status: number;
  ifNoneMatch: string;
  etag: string;
  encoding: string;
}

export interface Server {
  url: string;
  exchanges(): Exchange[];
  close(): Promise<void>;
}
