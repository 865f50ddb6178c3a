import { describeViews } from '../support/describe-views';

describeViews('zoneless');
