softhop_layer(lab hop_core Threads::Threads)
foreach(layer phy mac net hw)
  if(TARGET hop_${layer})
    target_link_libraries(hop_lab PUBLIC hop_${layer})
  endif()
endforeach()
softhop_use(hop_lab expat jansson libmicrohttpd libpcap sndfile speex speexdsp yaml-0.1 zlib)

# The report carries its page, and the system's Chart.js with the terms that go with it.
include(${PROJECT_SOURCE_DIR}/cmake/embed.cmake)
find_file(CHART_JS chart.min.js PATH_SUFFIXES share/javascript/chart.js REQUIRED
          DOC "Chart.js 3, from the package libjs-chart.js")
find_file(CHART_JS_LICENCE copyright PATH_SUFFIXES share/doc/libjs-chart.js
          DOC "The licence of Chart.js")
file(GLOB page CONFIGURE_DEPENDS report/page/*.html report/page/*.css report/page/*.js)
if(CHART_JS_LICENCE)
  list(APPEND page ${CHART_JS_LICENCE})
endif()
softhop_embed(hop_lab lab/report/page.h hop_page_files ${page} ${CHART_JS})
