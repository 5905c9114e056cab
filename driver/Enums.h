#pragma once

#include "ir/Catalog.h"
#include "ir/Error.h"
#include "ir/Plan.h"
#include "runtime/results/ResultWriter.h"
#include "xrqc/Xrqc.h"

/// Between the API's enums and those inside. No switch has a default, so the compiler points here when either
/// side gains a value.
namespace xrqc::driver {

inline Error::Kind toPublic(ir::Fault fault) {
  switch (fault) {
  case ir::Fault::Query:
    return Error::Kind::BadQuery;
  case ir::Fault::Usage:
    return Error::Kind::BadUsage;
  case ir::Fault::Data:
    return Error::Kind::BadData;
  case ir::Fault::Store:
    return Error::Kind::StoreFailed;
  }
  throw std::invalid_argument("no such ir::Fault");
}

inline Query::Form toPublic(ir::QueryForm form) {
  switch (form) {
  case ir::QueryForm::Select:
    return Query::Form::Select;
  case ir::QueryForm::Ask:
    return Query::Form::Ask;
  case ir::QueryForm::Construct:
    return Query::Form::Construct;
  }
  throw std::invalid_argument("no such ir::QueryForm");
}

inline Term::Kind toPublic(ir::TermKind kind) {
  switch (kind) {
  case ir::TermKind::Unbound:
    return Term::Kind::Unbound;
  case ir::TermKind::Iri:
  case ir::TermKind::XmlIri:
    return Term::Kind::Iri;
  case ir::TermKind::Blank:
    return Term::Kind::BlankNode;
  case ir::TermKind::Literal:
  case ir::TermKind::XmlString:
  case ir::TermKind::XmlContent:
  case ir::TermKind::Place:
    return Term::Kind::Literal;
  }
  throw std::invalid_argument("no such ir::TermKind");
}

inline ir::TermKind toInternal(Term::Kind kind) {
  switch (kind) {
  case Term::Kind::Unbound:
    return ir::TermKind::Unbound;
  case Term::Kind::Iri:
    return ir::TermKind::Iri;
  case Term::Kind::BlankNode:
    return ir::TermKind::Blank;
  case Term::Kind::Literal:
    return ir::TermKind::Literal;
  }
  throw std::invalid_argument("no such Term::Kind");
}

inline runtime::Format toInternal(Format format) {
  switch (format) {
  case Format::Table:
    return runtime::Format::Table;
  case Format::Tsv:
    return runtime::Format::Tsv;
  case Format::Csv:
    return runtime::Format::Csv;
  case Format::Json:
    return runtime::Format::Json;
  case Format::Xml:
    return runtime::Format::Xml;
  case Format::Turtle:
    return runtime::Format::Turtle;
  case Format::NTriples:
    return runtime::Format::NTriples;
  }
  throw std::invalid_argument("no such Format");
}

inline ir::XmlDialect toInternal(XmlDialect dialect) {
  switch (dialect) {
  case XmlDialect::Standard:
    return ir::XmlDialect::Standard;
  case XmlDialect::BaseX:
    return ir::XmlDialect::BaseX9;
  }
  throw std::invalid_argument("no such XmlDialect");
}

inline ir::RdfDialect toInternal(RdfDialect dialect) {
  switch (dialect) {
  case RdfDialect::Standard:
    return ir::RdfDialect::Standard;
  case RdfDialect::Virtuoso:
    return ir::RdfDialect::Virtuoso;
  }
  throw std::invalid_argument("no such RdfDialect");
}

} // namespace xrqc::driver
