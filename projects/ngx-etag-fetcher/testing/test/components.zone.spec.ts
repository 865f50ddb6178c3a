import { describeComponents } from './describe-components';

describeComponents('zone.js');
