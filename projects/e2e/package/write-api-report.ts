import { writeFileSync } from 'node:fs';
import { apiReport, reportFile } from './api-report';

writeFileSync(reportFile, await apiReport());
