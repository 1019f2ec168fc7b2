gsvds_add_pytest(bench PYTHONPATH=${PROJECT_SOURCE_DIR}/packages/bench:${PROJECT_BINARY_DIR}/python
                 GSVDS_COMMAND=$<TARGET_FILE:gsvds>)

# One iteration of each small case: the timings are not judged.
add_test(NAME kernel_bench_runs
         COMMAND gsvds_kernel_bench --benchmark_min_time=0
                 "--benchmark_filter=(rows:10000|side:100|n:20000)/")
