"""Many runs at once: plans, the cache, executors and intervals. It knows no experiment."""
