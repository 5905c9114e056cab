<NewsArchive>
  <Report>A phone carrier's first ten years</Report>
</NewsArchive>
