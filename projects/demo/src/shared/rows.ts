import type { components } from 'ngx-etag-fetcher/esi/schema';

type Schemas = components['schemas'];

export type Price = Schemas['MarketsPricesGet'][number];
export type Order = Schemas['MarketsRegionIdOrdersGet'][number];
export type MarketDay = Schemas['MarketsRegionIdHistoryGet'][number];
export type Transaction = Schemas['CharactersCharacterIdWalletTransactionsGet'][number];
export type Asset = Schemas['CharactersCharacterIdAssetsGet'][number];
export type Contact = Schemas['CharactersCharacterIdContactsGet'][number];
