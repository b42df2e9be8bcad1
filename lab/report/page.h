/* The files of page/ and Chart.js, which the build embeds. */
#ifndef LAB_REPORT_PAGE_H
#define LAB_REPORT_PAGE_H

typedef struct {
    const char *name;
    const char *text;
} hop_embedded_file;

/* It ends with an entry that has no name. */
extern const hop_embedded_file hop_page_files[];

#endif
