import { describeComponents } from './describe-components';

describeComponents('zoneless');
